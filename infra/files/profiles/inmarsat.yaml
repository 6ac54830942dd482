# The export of Inmarsat's portal. This layout is taken from a picture of the portal, and not from a real export.
# The file does not show its time zone, so give --time-zone. A word that is not mapped here is refused, never guessed.
title: Inmarsat portal
columns: [CDR ID, ICCID, Partial Start, Unit Type, Rounded Volume, Traffic Type]
dateFormat: dd MMM yyyy HH:mm:ss
decimal: point
fields:
  id: CDR ID
  sim: ICCID
  at: Partial Start
  service:
    column: Traffic Type
    map: { Standard IP: data, Background IP: data }
  destination:
    column: Destination
    map: { PSTN: fixed, Mobile: cellular }
  quantity: { column: Rounded Volume, unitColumn: Unit Type }

# Master.csv, as FreeSWITCH's mod_cdr_csv writes it with its "example" template: no header, and 15 columns.
# Its times are local, so give --time-zone.
title: FreeSWITCH
fields:
  dialled: 3 # destination_number
  at: 5 # start_stamp
  seconds: { column: 9, unit: seconds } # billsec, which leaves out the ringing
  id: 11 # uuid
  account: 13 # accountcode
  service: { value: voice }
skip:
  - { column: 9, values: [0] } # not answered, whatever the hangup cause says

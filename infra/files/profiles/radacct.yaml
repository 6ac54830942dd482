# FreeRADIUS's table radacct, exported with its header. A session that is still open grows from export to export.
# MySQL writes its times with no offset, so give --time-zone.
title: FreeRADIUS radacct
columns: [acctsessionid, username, acctstarttime, acctinputoctets, acctoutputoctets]
runningTotal: true
fields:
  account: username # or a SIM, whichever the ledger knows
  sim: username
  session: { first: [acctuniqueid, acctsessionid] } # a gateway may use a session id again
  at: { first: [acctstoptime, acctupdatetime, acctstarttime] }
  final: acctstoptime
  service: { value: data }
  bytes: { sum: [acctinputoctets, acctoutputoctets] }

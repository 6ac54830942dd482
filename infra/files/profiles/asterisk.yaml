# Master.csv, as Asterisk's cdr_csv writes it: no header, and 16 to 21 columns.
# Its times are local, or GMT with usegmtime=yes, so give --time-zone.
# Ids come from the rows' content: the unique id column is optional, and calls on one channel share its value.
title: Asterisk
fields:
  account: 1 # accountcode
  dialled: 3 # dst
  at: 10 # start
  seconds: { column: 14, unit: seconds } # billsec, which leaves out the ringing
  service: { value: voice }
skip:
  - { column: 14, values: [0] } # not answered

# Soracom's export of data usage: a row for each SIM, speed class and day or month, in UTC.
# A day that is exported before its end has grown by the next export.
title: Soracom
columns: [imsi, date, type, uploadByteSizeTotal, downloadByteSizeTotal]
runningTotal: true
timeZone: UTC
dateFormat: yyyyMM
fields:
  sim: imsi
  at: date
  service: { value: data }
  bytes: { sum: [uploadByteSizeTotal, downloadByteSizeTotal] }
  series: type

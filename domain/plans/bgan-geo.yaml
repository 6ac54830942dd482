plan: bgan-geo
name: BGAN.GEO monthly
family: allowance
currency: USD

activationFee: 42.00
subscription: 35.00
allowance: 0.00
termMonths: 1
daysInYear: 365
options: { static-ip: 51.33 }

rating:
  minimumOn: every-record
  voice:
    minimum: 30
    step: 15
    per: 60
    rates:
      fixed: 0.70
      cellular: 0.91
      voicemail: 0.56
      bgan: 0.53
      inmarsat-b: 2.38
      inmarsat-m: 2.03
      inmarsat-gan: 1.75
      inmarsat-fleet: 1.75
      inmarsat-aero: 3.43
      iridium: 7.70
      globalstar: 5.60
      thuraya: 3.50
      other-satellite: 4.83
  isdn:
    minimum: 30
    step: 15
    per: 60
    rates:
      fixed: 4.90
      cellular: 4.90
      bgan: 4.90
      inmarsat-b: 11.20
      inmarsat-m: 11.20
      inmarsat-gan: 11.20
      inmarsat-fleet: 11.20
      iridium: 11.20
      globalstar: 11.20
      thuraya: 11.20
      other-satellite: 11.20
  sms:
    minimum: 1
    step: 1
    per: 1
    rates:
      any: 0.35
  data:
    minimum: 102400
    step: 20480
    per: 1048576
    rates:
      home: 3.50
      away: 6.30
  streaming:
    minimum: 30
    step: 5
    per: 60
    rates:
      "32": 2.52
      "64": 4.83
      "128": 8.40
      "176": 11.90
      "256": 14.49
      x-stream: 20.30
      half-hdr: 19.60
      hdr: 26.60
      half-hdr-64: 14.49
      hdr-64: 22.40

decided:
  termMonths: The term's last day is its first day + its months − 1 day. A move to another plan starts that plan's term.
  daysInYear: Leaving early costs subscription × 12 × days left ÷ 365. A move to a higher subscription is free; any other move pays it.
  rating.minimumOn: The network splits a long session into records. The ledger never does.
  options: Invoiced whole for each calendar month in which it was on, and never taken from the allowance.

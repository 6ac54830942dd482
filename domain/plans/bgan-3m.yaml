plan: bgan-3m
name: BGAN.3M monthly
family: allowance
currency: USD

activationFee: 42.00
subscription: 95.20
allowance: 95.20
termMonths: 3
daysInYear: 365
options: { static-ip: 51.33 }

rating:
  minimumOn: every-record
  voice:
    minimum: 30
    step: 15
    per: 60
    rates:
      fixed: { inside: 0.56, runOn: 0.62 }
      cellular: { inside: 0.73, runOn: 0.80 }
      voicemail: { inside: 0.45, runOn: 0.49 }
      bgan: { inside: 0.42, runOn: 0.46 }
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
      any: { inside: 0.28, runOn: 0.31 }
  data:
    minimum: 102400
    step: 20480
    per: 1048576
    rates:
      any: { inside: 4.48, runOn: 4.69 }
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

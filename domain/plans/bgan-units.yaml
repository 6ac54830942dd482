plan: bgan-units
name: BGAN prepaid units
family: voucher
currency: USD
vatIncluded: 20
payableIn: RUB

vouchers:
  bgan-0: { days: 30, price: 44.10 }
  bgan-50: { units: 50, days: 90, price: 132.30 }
  bgan-500: { units: 500, days: 180, price: 410.13 }
  bgan-1000: { units: 1000, days: 365, price: 815.85 }
  bgan-2500: { units: 2500, days: 365, price: 1984.50 }
  bgan-5000: { units: 5000, days: 365, price: 3969.00 }
validity: from-load-day
paymentFirst: true
options: { static-ip: 52.20 }

rating:
  minimumOn: first-part
  voice:
    minimum: 30
    step: 15
    per: 60
    rates:
      fixed: 1.0
      cellular: 1.2
      voicemail: 1.0
      bgan: 0.76
      inmarsat-aero: 4.9
      inmarsat-fleet: 2.5
      globalstar: 8.0
      iridium: 11.0
      thuraya: 5.0
      other-satellite: 6.9
  isdn:
    minimum: 30
    step: 15
    per: 60
    rates:
      fixed: 7.0
      cellular: 7.0
      bgan: 7.0
      inmarsat-fleet: 16.0
      other-satellite: 16.0
  sms:
    minimum: 1
    step: 1
    per: 1
    rates:
      any: 0.5
  data:
    minimum: 102400
    step: 20480
    per: 1048576
    rates:
      any: 9.1
  streaming:
    minimum: 30
    step: 5
    per: 60
    rates:
      "32": 3.6
      "64": 6.9
      "128": 12.0
      "176": 17.0
      "256": 20.7
      x-stream: 29.0
      half-hdr: 28.0
      hdr: 38.0
      half-hdr-64: 20.7
      hdr-64: 32.0

assumed:
  validity: From resellers' terms. A pack with units gives its days from the load, unless the account is valid for longer. The pack without units then adds its days.

decided:
  rating.minimumOn: The network splits a long session into partial records. The ledger never does.
  paymentFirst: A load that gives the roubles received for it is listed as settled, and left out of what is payable.
  options: Invoiced whole for each calendar month in which it was on, and never taken from the units.

plan: iridium-global
name: Iridium e-vouchers, global
family: voucher
currency: RUB
vatIncluded: 20

# A minute to a fixed line is 60 units. Give a voucher a `price`, and loads need not.
vouchers:
  iridium-30d: { days: 30, price: 3100 }
  iridium-50: { units: 3000 }
  iridium-150: { units: 9000, days: 60 }
  iridium-250: { units: 15000, months: 6 }
  iridium-600: { units: 36000, months: 12 }
  iridium-5000: { units: 300000, months: 24, lotMonths: 48 }
validity: adds-up
maxValidityMonths: 24
lotMonths: 36
graceDays: 90
maxVouchersPerLoad: 99
maxUnits: 999999
fullFirstLoad: true
msisdn: { prefix: "+7954", digits: 7 }
convertsTo: [iridium-russia]
activationFee: 0

rating:
  minimumOn: every-record
  voice:
    minimum: 20
    step: 20
    per: 60
    rates: { fixed: 60, cellular: 60, iridium: 30, voicemail: 30, other-satellite: 540 }
  sms:
    minimum: 1
    step: 1
    per: 1
    rates: { any: 20 }

assumed:
  rating.voice.rates: The tariff gives no unit rates. These are from resellers' tables.
  rating.sms.rates: From resellers' tables.
  vouchers.iridium-50.days: The tariff gives the 50-minute voucher no validity, so it brings none.
  vatIncluded: The tariff says that prices include VAT, but not how much.
  activationFee: The tariff gives 0 for the 30-day voucher only. It is taken for every activation and conversion.

decided:
  maxValidityMonths: The two years are a cap on all validity, counted from the day of each load.
  vouchers.iridium-30d.days: On sale from 1 March 2013. An earlier load is not refused, since a plan's first version applies from all time.

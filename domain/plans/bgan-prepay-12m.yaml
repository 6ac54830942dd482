plan: bgan-prepay-12m
name: BGAN Prepay, 12 months
family: commitment
currency: USD

periodMonths: 12
minimum: 500
startUpPin: 500
kitPrice: 499
activationFee: 45
reactivationFee: 45
graceMonths: 1
zeroBalanceMonths: 1
pinAmounts: [500, 575, 1000, 5000, 10000]
activationHours: 24

rating:
  minimumOn: first-part
  voice:
    minimum: 30
    step: 15
    per: 60
    rates: { fixed: 1.05, cellular: 1.05, bgan: 0.75, voicemail: 0.75 }
  sms:
    minimum: 1
    step: 1
    per: 1
    rates: { any: 0.38 }
  data:
    minimum: 102400
    step: 20480
    per: 1048576
    rates: { any: 7.15 }

assumed:
  rating.minimumOn: The tariff names no minimums or steps, so those of the other BGAN tariffs apply.
  rating.voice.minimum: As on the other BGAN tariffs.
  rating.voice.step: As on the other BGAN tariffs.
  rating.data.minimum: As on the other BGAN tariffs.
  rating.data.step: As on the other BGAN tariffs.
  vatIncluded: Prices are taken to exclude tax.

decided:
  startUpPin: The PIN is worth 500, of which the activation fee takes 45. The 499 is the kit's retail price.
  periodMonths: Usage before the first whole month counts towards the first period.
  graceMonths: Grace ends when the rollover and the period's top-ups reach the minimum. Otherwise the account lapses and keeps its balance.

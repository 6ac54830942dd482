plan: data-pack
name: IoT data packs, Japan
family: pool
currency: JPY
timeZone: Asia/Tokyo

packs:
  softbank-10gb: { network: softbank, bytes: 10737418240, fee: 4000 }
  softbank-1tb: { network: softbank, bytes: 1099511627776, fee: 150000 }
  softbank-10tb: { network: softbank, bytes: 10995116277760, fee: 900000 }
  softbank-10tb-annual: { network: softbank, bytes: 10995116277760, fee: 900000, termMonths: 12, simRights: 10000 }
  docomo-10gb: { network: docomo, bytes: 10737418240, fee: 38500 }
  docomo-1tb: { network: docomo, bytes: 1099511627776, fee: 1250000 }
  kddi-10gb: { network: kddi, bytes: 10737418240, fee: 11000 }
  kddi-1tb: { network: kddi, bytes: 1099511627776, fee: 350000 }

additionalPacks:
  softbank-10gb: { network: softbank, bytes: 10737418240, fee: 4000 }
  softbank-1tb: { network: softbank, bytes: 1099511627776, fee: 150000 }
  softbank-10tb: { network: softbank, bytes: 10995116277760, fee: 900000 }
  docomo-10gb: { network: docomo, bytes: 10737418240, fee: 38500 }
  docomo-1tb: { network: docomo, bytes: 1099511627776, fee: 1250000 }
  kddi-10gb: { network: kddi, bytes: 10737418240, fee: 11000 }
  kddi-1tb: { network: kddi, bytes: 1099511627776, fee: 350000 }

excess:
  per: 1048576
  rates: { softbank: 6, docomo: 58, kddi: 17 }

# A record costs nothing by itself: its bytes count against its network's capacity.
rating:
  minimumOn: every-record
  dataBy: network
  data:
    minimum: 0
    step: 1
    per: 1048576
    rates: { softbank: 0, docomo: 0, kddi: 0 }

assumed:
  packs: 1 GB is 1,024 MB and 1 TB is 1,024 GB. A first month's fee and capacity are rounded down to a whole yen and byte.
  excess.per: A month's excess on each network is rounded up to a whole MB.

decided:
  additionalPacks: An additional pack has its whole capacity, for the month of purchase alone.

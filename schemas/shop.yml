# An online shop after three years of trade. The shop is invented, and so are its statistics.
#
# Assumed:
# - Orders and their items are stored in the order of their numbers.
# - Text is stored as a 4-byte dictionary code, whatever its length.
# - `repeat` stands for the custom fields that such tables collect over the years.
version: 1
tables:
  customers:
    rows: 2_000_000
    key: [id]
    columns:
      id: {type: int, min: 1, max: 2_000_000}
      email: varchar(120)
      first_name: {type: varchar(40), distinct: 8_000}
      last_name: {type: varchar(40), distinct: 60_000}
      phone: {type: varchar(20), nulls: 30%}
      born: {type: date, min: 1940-01-01, max: 2008-12-31, nulls: 40%}
      street: {type: varchar(80), distinct: 90_000}
      postcode: {type: varchar(10), distinct: 20_000}
      city: {type: varchar(40), distinct: 5_000}
      country: {type: char(2), distinct: 25}
      language: {type: char(2), distinct: 8}
      segment: {type: varchar(12), distinct: 5}
      joined: {type: date, min: 2024-01-01, max: 2026-12-31}
      last_login: {type: timestamp, min: 2024-01-01 00:00:00, max: 2026-12-31 23:59:59}
      loyalty_points: {type: int, min: 0, max: 50_000}
      credit_limit: {type: "decimal(9, 2)", min: 0, max: 20_000}
      lifetime_value: {type: "decimal(12, 2)", min: 0, max: 90_000}
      newsletter: boolean
      verified: boolean
      consent: {type: boolean, repeat: 6}
      custom: {type: int, repeat: 23}

  products:
    rows: 400_000
    key: [id]
    columns:
      id: {type: int, min: 1, max: 400_000}
      sku: varchar(20)
      title: varchar(120)
      description: text
      brand: {type: varchar(40), distinct: 2_000}
      category: {type: varchar(40), distinct: 60}
      colour: {type: varchar(20), distinct: 40, nulls: 20%}
      list_price: {type: "decimal(9, 2)", min: 1, max: 2_000}
      cost_price: {type: "decimal(9, 2)", min: 0.5, max: 1_500}
      tax_class: {type: tinyint, min: 0, max: 3}
      stock: {type: int, min: 0, max: 5_000}
      reorder_level: {type: int, min: 0, max: 200}
      weight_g: {type: int, min: 5, max: 40_000}
      length_mm: {type: smallint, min: 10, max: 2_500}
      width_mm: {type: smallint, min: 10, max: 1_200}
      height_mm: {type: smallint, min: 1, max: 1_200}
      rating: {type: real, min: 1, max: 5}
      reviews: {type: int, min: 0, max: 9_000}
      launched: {type: date, min: 2020-01-01, max: 2026-12-31}
      active: boolean
      attribute: {type: varchar(40), distinct: 200, repeat: 30}

  orders:
    rows: 12_000_000
    key: [id]
    indexes: [[customer_id]]
    sorted_by: [id]
    columns:
      id: {type: bigint, min: 1, max: 12_000_000}
      customer_id: {type: int, references: customers.id}
      status: {type: varchar(12), distinct: 6}
      placed: {type: date, min: 2024-01-01, max: 2026-12-31}
      channel: {type: varchar(12), distinct: 4}
      currency: {type: char(3), distinct: 6}
      subtotal: {type: "decimal(12, 2)", min: 1, max: 5_000}
      discount: {type: "decimal(9, 2)", min: 0, max: 500}
      tax: {type: "decimal(9, 2)", min: 0, max: 1_000}
      shipping_fee: {type: "decimal(9, 2)", min: 0, max: 60}
      total: {type: "decimal(12, 2)", min: 1, max: 6_000}
      coupon: {type: varchar(20), distinct: 900, nulls: 85%}
      payment_method: {type: varchar(12), distinct: 7}
      payment_reference: bigint
      paid_at: {type: timestamp, min: 2024-01-01 00:00:00, max: 2026-12-31 23:59:59, nulls: 3%}
      fraud_score: {type: real, min: 0, max: 1}
      bill_name: {type: varchar(80), distinct: 90_000}
      bill_street: {type: varchar(80), distinct: 90_000}
      bill_postcode: {type: varchar(10), distinct: 20_000}
      bill_city: {type: varchar(40), distinct: 5_000}
      bill_country: {type: char(2), distinct: 25}
      ship_name: {type: varchar(80), distinct: 90_000}
      ship_street: {type: varchar(80), distinct: 90_000}
      ship_postcode: {type: varchar(10), distinct: 20_000}
      ship_city: {type: varchar(40), distinct: 5_000}
      ship_country: {type: char(2), distinct: 25}
      warehouse: {type: smallint, min: 1, max: 12}
      carrier: {type: varchar(20), distinct: 9}
      tracking_number: bigint
      shipped: {type: date, min: 2024-01-01, max: 2026-12-31, nulls: 4%}
      delivered: {type: date, min: 2024-01-01, max: 2026-12-31, nulls: 6%}
      is_gift: boolean
      is_express: boolean
      note: {type: text, distinct: 50_000, nulls: 90%}
      campaign: {type: varchar(40), distinct: 300, nulls: 60%}
      device: {type: varchar(12), distinct: 5}
      custom: {type: int, repeat: 60}

  order_items:
    rows: 36_000_000
    key: [id]
    sorted_by: [order_id]
    columns:
      id: {type: bigint, min: 1, max: 36_000_000}
      order_id: {type: bigint, references: orders.id}
      product_id: {type: int, references: products.id}
      quantity: {type: smallint, min: 1, max: 10}
      unit_price: {type: "decimal(9, 2)", min: 1, max: 2_000}
      discount: {type: "decimal(9, 2)", min: 0, max: 200}
      tax_rate: {type: "decimal(4, 2)", distinct: 4, min: 0, max: 25}
      amount: {type: "decimal(9, 2)", min: 1, max: 5_000}
      cost: {type: "decimal(9, 2)", min: 0.5, max: 4_000}
      title: {type: varchar(120), distinct: 90_000}
      variant: {type: varchar(20), distinct: 120, nulls: 40%}
      supplier: {type: int, min: 1, max: 3_000}
      warehouse: {type: smallint, min: 1, max: 12}
      shelf: {type: varchar(10), distinct: 8_000}
      batch: {type: int, min: 1, max: 900_000}
      serial_number: {type: bigint, nulls: 70%}
      weight_g: {type: int, min: 5, max: 40_000}
      promised: {type: date, min: 2024-01-01, max: 2026-12-31}
      shipped: {type: date, min: 2024-01-01, max: 2026-12-31}
      state: {type: varchar(12), distinct: 5}
      return_reason: {type: varchar(20), distinct: 12, nulls: 94%}
      gift_wrap: boolean
      custom: {type: int, repeat: 38}

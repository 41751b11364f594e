version: 1
tables:
  customers:
    containers:
    - columns: [id, email, first_name, last_name, phone, born, street, postcode, city, country, language,
        joined, last_login, loyalty_points, credit_limit, lifetime_value, newsletter, verified, consent_1,
        consent_2, consent_3, consent_4, consent_5, consent_6, custom_1, custom_2, custom_3, custom_4,
        custom_5, custom_6, custom_7, custom_8, custom_9, custom_10, custom_11, custom_12, custom_13,
        custom_14, custom_15, custom_16, custom_17, custom_18, custom_19, custom_20, custom_21, custom_22,
        custom_23]
      padding: 20
    - columns: [segment]
      padding: 0
  products:
    containers:
    - columns: [id, sku, title, description, brand, colour, list_price, cost_price, tax_class, reorder_level,
        weight_g, length_mm, width_mm, height_mm, rating, reviews, launched, active, attribute_1, attribute_2,
        attribute_3, attribute_4, attribute_5, attribute_6, attribute_7, attribute_8, attribute_9, attribute_10,
        attribute_11, attribute_12, attribute_13, attribute_14, attribute_15, attribute_16, attribute_17,
        attribute_18, attribute_19, attribute_20, attribute_21, attribute_22, attribute_23, attribute_24,
        attribute_25, attribute_26, attribute_27, attribute_28, attribute_29, attribute_30, category]
      padding: 8
    - columns: [stock]
      padding: 0
  orders:
    containers:
    - columns: [id, customer_id]
      padding: 0
    - columns: [status]
      padding: 0
    - columns: [placed]
      padding: 0
    - columns: [channel, total]
      padding: 0
    - columns: [currency, subtotal, discount, tax, shipping_fee, coupon, payment_method, payment_reference,
        paid_at, fraud_score, bill_name, bill_street, bill_postcode, bill_city, bill_country, ship_name,
        ship_street, ship_postcode, ship_city, ship_country, delivered, is_gift, is_express, note, campaign,
        device, custom_1, custom_2, custom_3, custom_4, custom_5, custom_6, custom_7, custom_8, custom_9,
        custom_10, custom_11, custom_12, custom_13, custom_14, custom_15, custom_16, custom_17, custom_18,
        custom_19, custom_20, custom_21, custom_22, custom_23, custom_24, custom_25, custom_26, custom_27,
        custom_28, custom_29, custom_30, custom_31, custom_32, custom_33, custom_34, custom_35, custom_36,
        custom_37, custom_38, custom_39, custom_40, custom_41, custom_42, custom_43, custom_44, custom_45,
        custom_46, custom_47, custom_48, custom_49, custom_50, custom_51, custom_52, custom_53, custom_54,
        custom_55, custom_56, custom_57, custom_58, custom_59, custom_60, carrier, tracking_number, shipped]
      padding: 18
    - columns: [warehouse]
      padding: 0
  order_items:
    containers:
    - columns: [id, order_id, unit_price, discount, tax_rate, cost, title, variant, supplier, warehouse,
        shelf, batch, serial_number, weight_g, promised, state, return_reason, gift_wrap, custom_1, custom_2,
        custom_3, custom_4, custom_5, custom_6, custom_7, custom_8, custom_9, custom_10, custom_11, custom_12,
        custom_13, custom_14, custom_15, custom_16, custom_17, custom_18, custom_19, custom_20, custom_21,
        custom_22, custom_23, custom_24, custom_25, custom_26, custom_27, custom_28, custom_29, custom_30,
        custom_31, custom_32, custom_33, custom_34, custom_35, custom_36, custom_37, custom_38]
      padding: 0
    - columns: [product_id, quantity, amount]
      padding: 0
    - columns: [shipped]
      padding: 0
baseline:
  model_version: 1
  objective: time
  model: exact
  machine: default
  machine_hash: e93934d8f0
  tables:
    customers: {rows: 2000000, schema_hash: 3829213a48, layout_hash: b9e0832178}
    products: {rows: 400000, schema_hash: 42b033c330, layout_hash: 397369070a}
    orders: {rows: 12000000, schema_hash: 3950b5e4a2, layout_hash: e07fe52b01}
    order_items: {rows: 36000000, schema_hash: c7a0b5f71b, layout_hash: 36f926460e}
  queries:
    product_page: {weight: 90000, cost: 20.5556, hash: 3960ef6f17}
    customer_account: {weight: 30000, cost: 26.2725, hash: bfcefd1d25}
    order_details: {weight: 60000, cost: 75.3304, hash: 82351bafd0}
    order_lines: {weight: 60000, cost: 87.2106, hash: 5b27d7657c}
    order_history: {weight: 10000, cost: 181.44, hash: 99fdbd2f4f}
    place_order: {weight: 5000, cost: 33.0594, hash: 43a69b13f3}
    add_item: {weight: 15000, cost: 18.3891, hash: e003741d8c}
    ship_order: {weight: 5000, cost: 102.264, hash: a7c2d8e45d}
    take_stock: {weight: 15000, cost: 30.8956, hash: 9b24bc2261}
    revenue_by_channel: {weight: 1, cost: 8090410, hash: 055c16bf2c}
    open_orders: {weight: 1, cost: 3831040, hash: eda39bac3e}
    best_sellers: {weight: 1, cost: 16499500, hash: c849955546}
    revenue_by_segment: {weight: 1, cost: 3317990, hash: 14750e4a14}
    low_stock: {weight: 1, cost: 113189, hash: 4956e3dcc2}

# About half a day of trade: the storefront reads and writes whole rows, and each report runs
# once, scanning a few columns. The weights are invented.
version: 1
queries:
  # The storefront
  - name: product_page
    weight: 90_000
    sql: select * from products where id = ?

  - name: customer_account
    weight: 30_000
    sql: select * from customers where id = ?

  - name: order_details
    weight: 60_000
    sql: select * from orders where id = ?

  - name: order_lines
    weight: 60_000
    sql: select * from order_items where order_id = ?

  - name: order_history
    weight: 10_000
    sql: select id, placed, status, total from orders where customer_id = ? order by id desc

  # Columns that an insert does not list get their defaults, so it writes the whole row.
  - name: place_order
    weight: 5_000
    sql: |
      insert into orders (id, customer_id, status, placed, channel, subtotal, total)
      values (?, ?, ?, ?, ?, ?, ?)

  - name: add_item
    weight: 15_000
    sql: |
      insert into order_items (id, order_id, product_id, quantity, unit_price, amount)
      values (?, ?, ?, ?, ?, ?)

  - name: ship_order
    weight: 5_000
    sql: update orders set status = ?, carrier = ?, tracking_number = ?, shipped = ? where id = ?

  - name: take_stock
    weight: 15_000
    sql: update products set stock = ? where id = ?

  # The reports
  - name: revenue_by_channel
    sql: |
      select channel, count(*), sum(total) from orders
      where placed >= date '2026-10-01'
      group by channel

  - name: open_orders
    sql: select warehouse, count(*) from orders where status = 'open' group by warehouse
    selectivity: {orders.status: 2%}

  - name: best_sellers
    sql: |
      select product_id, sum(quantity) as units, sum(amount) as revenue from order_items
      where shipped between date '2026-12-01' and date '2026-12-31'
      group by product_id
      order by revenue desc, product_id
      limit 20

  - name: revenue_by_segment
    sql: |
      select c.segment, sum(o.total) from orders as o
      join customers as c on c.id = o.customer_id
      where o.placed >= date '2026-12-25'
      group by c.segment

  - name: low_stock
    sql: select category, count(*) from products where stock < 50 group by category

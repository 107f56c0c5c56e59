title: Magento order items
recognise: [increment_id, qty_ordered]
columns:
  orderNumber: increment_id
  createdAt: created_at
  orderState: [status, state]
  currencyCode: [order_currency_code, currency]
  productNumber: [sku, product_id]
  description: [name, product_name]
  quantity: qty_ordered
  unitPrice: price
  lineTotal: row_total
  shippingPrice: shipping_amount
  discount: discount_amount
  discountCode: coupon_code
  tax: tax_amount
  orderTotal: grand_total
keep: [base_*, subtotal*, '*_incl_tax', tax_percent, discount_percent, item_id]
empty: { '*': ['#N/A', '#REF!'] }
# Magento's tables hold UTC, whatever the shop's own zone.
timezone: UTC
dates: mdy

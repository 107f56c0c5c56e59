title: WooCommerce orders from the REST API
recognise:
  - [line_items.total, line_items.subtotal]
  - total
  - [date_created, date_created_gmt, shipping_total, discount_total, total_shipping, order_key]
lines: line_items
# The second names are those of the legacy API.
columns:
  orderNumber: [number, order_number, id]
  createdAt: [date_created_gmt, date_created, created_at]
  orderState: status
  currencyCode: currency
  customerNumber: customer_id
  productNumber: [line_items.sku, line_items.product_id]
  description: line_items.name
  quantity: line_items.quantity
  lineTotal: [line_items.subtotal, line_items.total]
  shippingPrice: [shipping_total, total_shipping, shipping_lines.total]
  orderDiscount: [discount_total, total_discount]
  discountCode: coupon_lines.code
  orderTax: total_tax
  orderFee: fee_lines.total
  orderTotal: total
  invoiceAddress.careOf: [billing.company, billing_address.company]
  deliveryAddress.careOf: [shipping.company, shipping_address.company]
# Line amounts are without tax, also where prices_include_tax is true.
tax: added
keep: ['*tax', subtotal, line_items.*]
drop: [order_key, payment_url, _links.*]
empty: { customerNumber: [0], productNumber: [0] }

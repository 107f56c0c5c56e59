title: WooCommerce, from WebToffee's export plug-in
recognise:
  - [order_number, order_id]
  - [order_total, 'line_item_{n}.quantity', 'Product Item {n} Quantity']
  - ['line_item_{n}.quantity', 'Product Item {n} Quantity', item_subtotal]
columns:
  orderNumber: [order_number, order_id]
  createdAt: order_date
  orderState: status
  currencyCode: order_currency
  customerNumber: customer_id
  productNumber:
    [
      'Product Item {n} SKU',
      'line_item_{n}.sku',
      item_sku,
      'Product Item {n} id',
      'line_item_{n}.product_id',
      item_product_id,
    ]
  description: ['Product Item {n} Name', 'line_item_{n}.name', item_name]
  quantity: ['Product Item {n} Quantity', 'line_item_{n}.quantity', item_quantity]
  # A line's total is after coupons, which the order's total then shows.
  lineTotal:
    [
      'Product Item {n} Subtotal',
      'line_item_{n}.sub_total',
      item_subtotal,
      'Product Item {n} Total',
      'line_item_{n}.total',
      item_total,
    ]
  shippingPrice: shipping_total
  orderDiscount: [discount_total, cart_discount, order_discount]
  orderTax: tax_total
  orderFee: fee_total
  orderTotal: order_total
  invoiceAddress.careOf: billing_company
  invoiceAddress.email: [billing_email, customer_email]
  deliveryAddress.careOf: shipping_company
tax: added
# tax_total includes the tax on shipping and fees.
keep: [shipping_tax_total, fee_tax_total, order_subtotal, item_*, meta*]
drop: [order_key]
empty: { customerNumber: [0], productNumber: [0] }

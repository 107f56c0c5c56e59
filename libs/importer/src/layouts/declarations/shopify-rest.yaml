title: Shopify orders from the REST API
recognise:
  [
    line_items.price,
    total_price,
    [name, order_number],
    [financial_status, total_discounts, subtotal_price, taxes_included],
  ]
lines: line_items
columns:
  # The name, such as #1001, is also what the CSV export calls the order.
  orderNumber: [name, order_number]
  createdAt: created_at
  orderState: financial_status
  cancelledAt: cancelled_at
  currencyCode: currency
  customerNumber: customer.id
  taxIncluded: taxes_included
  productNumber: [line_items.sku, line_items.product_id]
  description: [line_items.name, line_items.title]
  quantity: line_items.quantity
  unitPrice: line_items.price
  shippingPrice: [shipping_lines.price, total_shipping_price_set.shop_money.amount]
  orderDiscount: total_discounts
  discountCode: discount_codes.code
  orderTax: total_tax
  orderFee:
    all:
      - total_tip_received
      - original_total_duties_set.shop_money.amount
      - original_total_additional_fees_set.shop_money.amount
  orderTotal: total_price
  invoiceAddress.name: billing_address.name
  invoiceAddress.firstName: [billing_address.first_name, customer.first_name]
  invoiceAddress.lastName: [billing_address.last_name, customer.last_name]
  invoiceAddress.careOf: billing_address.company
  invoiceAddress.state: [billing_address.province_code, billing_address.province]
  invoiceAddress.countryCode: [billing_address.country_code, billing_address.country]
  invoiceAddress.email: [email, contact_email, customer.email]
  invoiceAddress.phone: [billing_address.phone, phone, customer.phone]
  deliveryAddress.careOf: shipping_address.company
  deliveryAddress.state: [shipping_address.province_code, shipping_address.province]
  deliveryAddress.countryCode: [shipping_address.country_code, shipping_address.country]
optional: [total_tip_received, original_total_*]
keep: ['*total*', customer.*, line_items.*]
# The tokens open the buyer's order page.
drop: [token, cart_token, checkout_token, order_status_url, customer.default_address]
states: { pending: [voided] }

title: Shopify order export
recognise: [Name, Lineitem quantity, Lineitem price]
columns:
  orderNumber: Name
  createdAt: Created at
  orderState: Financial Status
  cancelledAt: Cancelled at
  currencyCode: Currency
  productNumber: Lineitem sku
  description: Lineitem name
  quantity: Lineitem quantity
  unitPrice: Lineitem price
  shippingPrice: Shipping
  orderDiscount: Discount Amount
  discountCode: Discount Code
  discount: Lineitem discount
  orderTax: Taxes
  orderFee: Duties
  orderTotal: Total
  invoiceAddress.addressLine1: [Billing Address1, Billing Street]
  invoiceAddress.careOf: Billing Company
  invoiceAddress.phone: [Billing Phone, Phone]
  deliveryAddress.addressLine1: [Shipping Address1, Shipping Street]
  deliveryAddress.careOf: Shipping Company
# Discount Amount normally includes the lines' own discounts.
optional: [Lineitem discount, Duties]
keep: [Subtotal, Tax * Value]
# A voided payment leaves the order open; only Cancelled at cancels it.
states: { pending: [voided] }

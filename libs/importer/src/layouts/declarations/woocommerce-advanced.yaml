title: WooCommerce, from the plug-in Advanced Order Export
recognise:
  - [Order Number, Order ID]
  - [Item Cost, Item Cost Before Discount, Order Line Subtotal, Order Line (w/o tax), 'Item Cost #{n}']
  - [Order Total Amount, Quantity (- Refund), Cart Discount Amount, First Name (Billing)]
columns:
  orderNumber: [Order Number, Order ID]
  createdAt: Order Date
  orderState: Order Status
  customerNumber: Customer User ID
  productNumber: [SKU, 'SKU #{n}', Product Id, 'Product Id #{n}']
  description: [Item Name, 'Item Name #{n}', Product Name, 'Product Name #{n}', Name]
  quantity: [Quantity, 'Quantity #{n}', Quantity (- Refund), 'Quantity (- Refund) #{n}']
  # Item Cost is after coupons, which the order's total then shows.
  unitPrice: [Item Cost Before Discount, Item Cost, 'Item Cost #{n}']
  lineTotal: [Order Line Subtotal, Order Line (w/o tax), Order Line Total]
  shippingPrice: Order Shipping Amount
  orderDiscount: Cart Discount Amount
  discountCode: [Coupon Code, 'Coupon Code #1']
  orderTax: [Order Total Tax Amount, Order Tax Amount]
  orderFee: Order Total Fee
  orderTotal: Order Total Amount
  invoiceAddress.careOf: Company (Billing)
  invoiceAddress.addressLine1: [Address 1 (Billing), Address 1&2 (Billing)]
  invoiceAddress.state: [State Code (Billing), State Name (Billing)]
  invoiceAddress.countryCode: [Country Code (Billing), Country Name (Billing)]
  deliveryAddress.careOf: Company (Shipping)
  deliveryAddress.addressLine1: [Address 1 (Shipping), Address 1&2 (Shipping)]
  deliveryAddress.state: [State Code (Shipping), State Name (Shipping)]
  deliveryAddress.countryCode: [Country Code (Shipping), Country Name (Shipping)]
tax: added
keep: [Order Subtotal*, '*Discount Amount*', Order Line*, Item Cost*, '*Tax Amount', Order Total*, 'Item #*']
empty: { customerNumber: [0] }
continuationRows: true

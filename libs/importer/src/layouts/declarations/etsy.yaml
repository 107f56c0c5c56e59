title: Etsy sold order items
recognise:
  [
    Order ID,
    Item Name,
    [Listing ID, Listings Type, Order Sales Tax],
    [Item Total, Order Shipping, Order Delivery, Sale Date],
  ]
columns:
  orderNumber: Order ID
  createdAt: Sale Date
  productNumber: [SKU, Listing ID]
  description: Item Name
  quantity: Quantity
  unitPrice: Price
  lineTotal: Item Total
  # These are on an order's first row, and 0 on its others.
  lineShipping: [Order Shipping, Order Delivery]
  discount: Discount Amount
  tax: Order Sales Tax
  discountCode: Coupon Code
  invoiceAddress.name: Buyer
tax: added
# The shipping price is already after this discount.
keep: [Shipping Discount, Delivery Discount]
dates: mdy

title: Superstore sales sample
recognise: [Order ID, Sales, [Ship Mode, Sub-Category], [Discount, Profit]]
columns:
  orderNumber: Order ID
  createdAt: Order Date
  productNumber: Product ID
  description: Product Name
  quantity: [Quantity, Order Quantity]
  lineTotal: Sales
  discountRate: Discount
  invoiceAddress.name: Customer Name
  deliveryAddress.name: Customer Name
  deliveryAddress.postalCode: Postal Code
  deliveryAddress.city: City
  deliveryAddress.state: [State/Province, State, Province]
  deliveryAddress.countryCode: [Country/Region, Country]
discounts: included
# What shipping cost the shop. Nothing says that the buyer paid it.
keep: [Shipping Cost]
dates: mdy

title: Square item sales detail
recognise: [Qty, [Gross Sales, Product Sales, Price Point Name], [Net Sales, Price Point Name, Event Type]]
columns:
  orderNumber: Transaction ID
  createdAt: Date
  createdTime: Time
  timeZone: Time Zone
  productNumber: [SKU, GTIN]
  description: [Item, Itemization Type]
  quantity: Qty
  # In some countries Gross Sales is after discounts and tax, and Product Sales is before them.
  lineTotal: [Product Sales, Gross Sales, Net Sales]
  discount: Discounts
  tax: Tax
  rowTotal: { all: [Net Sales, Tax] }
tax: added

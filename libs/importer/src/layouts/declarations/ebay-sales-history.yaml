title: eBay sales history
recognise: [[Sales Record Number, Verkaufsprotokollnummer], [Sale Price, Verkaufspreis]]
columns:
  orderNumber: [Sales Record Number, Verkaufsprotokollnummer]
  createdAt: [Sale Date, Verkaufsdatum]
  paidAt: [Paid on Date, Bezahldatum]
  customerNumber: [User Id, Mitgliedsname]
  productNumber: [Custom Label, Bestandseinheit, Item Number, Artikelnummer]
  description: [Item Title, Artikelbezeichnung]
  quantity: [Quantity, Stückzahl]
  unitPrice: [Sale Price, Verkaufspreis]
  shippingPrice: [Shipping and Handling, Postage and Packaging, Postage and Handling, Verpackung und Versand]
  orderTax: { all: [US Tax, Seller Collected Tax, eBay Collected Tax] }
  orderFee: { all: [Insurance, Cash on delivery fee] }
  orderTotal: [Total Price, Gesamtpreis]
  invoiceAddress.name: [Buyer Fullname, Name des Käufers]
  # The buyer's address is the only one, and the parcel goes there.
  deliveryAddress.name: [Ship To Name, Post To Name, Buyer Fullname, Name des Käufers]
  deliveryAddress.addressLine1: [Ship To Address 1, Post To Address 1, Buyer Address 1]
  deliveryAddress.addressLine2: [Ship To Address 2, Post To Address 2, Buyer Address 2]
  deliveryAddress.postalCode: [Ship To Zip, Post To Postcode, Buyer Zip, Buyer Postcode]
  deliveryAddress.city: [Ship To City, Post To City, Buyer City, Buyer Town/City]
  deliveryAddress.state: [Ship To State, Post To County, Buyer State, Buyer County]
  deliveryAddress.countryCode: [Ship To Country, Post To Country, Buyer Country]
optional: [eBay Collected Tax, Insurance, Cash on delivery fee]
summaryRows: true

title: eBay orders report
recognise: [[Order Number, Sales Record Number, Verkaufsprotokollnummer], [Sold For, Verkauft für]]
# The names are those of the American, British, Australian and German sites.
columns:
  # An order gets its number when it is paid.
  orderNumber: [Order Number, Bestellnummer, Sales Record Number, Verkaufsprotokollnummer]
  createdAt: [Sale Date, Verkauft am]
  paidAt: [Paid On Date, Zahlungsdatum]
  customerNumber: [Buyer Username, Nutzername des Käufers]
  productNumber: [Custom Label, Bestandseinheit, Item Number, Artikelnummer]
  description: [Item Title, Angebotstitel]
  quantity: [Quantity, Anzahl]
  unitPrice: [Sold For, Verkauft für]
  shippingPrice: [Shipping And Handling, Postage And Packaging, Postage And Handling, Verpackung und Versand]
  orderTax:
    all:
      [
        Seller Collected Tax,
        eBay Collected Tax,
        Vom Verkäufer eingezogene Steuer,
        Von eBay eingezogene Steuer,
      ]
  orderFee:
    all:
      - Electronic Waste Recycling Fee
      - Mattress Recycling Fee
      - Battery Recycling Fee
      - Tire Recycling Fee
      - Tyre Recycling Fee
      - White Goods Disposal Tax
      - Lumber Fee
      - Prepaid Wireless Fee
      - Road Improvement And Food Delivery Fee
      - Additional Fee
      - eBay Collected Charges
  orderTotal: [Total Price, Gesamtbetrag]
  invoiceAddress.name: [Buyer Name, Name des Käufers]
  invoiceAddress.email: [Buyer Email, E-Mail des Käufers]
  invoiceAddress.addressLine1: [Buyer Address 1, Adresse 1 des Käufers]
  invoiceAddress.addressLine2: [Buyer Address 2, Adresse 2 des Käufers]
  invoiceAddress.postalCode: [Buyer Zip, Buyer Postcode, PLZ des Käufers]
  invoiceAddress.city: [Buyer City, Wohnort des Käufers]
  invoiceAddress.countryCode: [Buyer Country, Land des Käufers]
  deliveryAddress.name: [Ship To Name, Post To Name, Name des Empfängers]
  deliveryAddress.phone: [Ship To Phone, Post To Phone, Telefonnummer des Empfängers]
  deliveryAddress.addressLine1: [Ship To Address 1, Post To Address 1, Adresse 1 des Empfängers]
  deliveryAddress.addressLine2: [Ship To Address 2, Post To Address 2, Adresse 2 des Empfängers]
  deliveryAddress.postalCode: [Ship To Zip, Post To Postcode, Post To Postal Code, Versand nach - PLZ]
  deliveryAddress.city: [Ship To City, Post To City, Versand nach - Ort]
  deliveryAddress.state: [Ship To State, Post To County, Post To State, Versand nach - Bundesland]
  deliveryAddress.countryCode: [Ship To Country, Post To Country, Versand nach - Land]
optional: [eBay Collected*, Von eBay eingezogene Steuer, '*Fee', White Goods Disposal Tax]
keep: [eBay Collect And Remit Tax Rate, Buyer Tax Identifier*]
empty: { '*': ['--'] }
summaryRows: true
withholdsAddresses: true

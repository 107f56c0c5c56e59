title: Amazon All Orders report
recognise: [amazon-order-id, item-price]
columns:
  orderNumber: amazon-order-id
  createdAt: purchase-date
  orderState: order-status
  productNumber: [sku, asin]
  description: [product-name, item-name]
  quantity: [quantity, quantity-purchased, quantity-shipped]
  lineTotal: item-price
  lineShipping: shipping-price
  discount: { all: [item-promotion-discount, ship-promotion-discount] }
  tax: { all: [item-tax, shipping-tax, gift-wrap-tax] }
  fee: gift-wrap-price
  deliveryAddress.addressLine2: { all: [ship-address-2, ship-address-3] }
  invoiceAddress.addressLine2: { all: [bill-address-2, bill-address-3] }
tax:
  added: [USD, CAD]
  included: [EUR, GBP, SEK, PLN, TRY, JPY, INR, AUD, SGD, AED, SAR, EGP, ZAR]
keep: [vat-exclusive-*, cod-collectible-amount]
# A cancelled or free item has no price.
defaults: { lineTotal: 0 }
states: { confirmed: [Pending - Waiting for Pick Up] }
withholdsAddresses: true

title: Amazon order report
recognise: [order-id, item-price, quantity-purchased, [order-item-id, purchase-date]]
columns:
  orderNumber: order-id
  createdAt: purchase-date
  orderState: order-status
  productNumber: [sku, asin]
  description: [product-name, item-name]
  quantity: quantity-purchased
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
withholdsAddresses: true

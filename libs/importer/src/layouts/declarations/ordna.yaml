title: Ordna's own export
recognise: [orderNumber, taxIncluded, orderDiscountTotal, deliveries.orderLines.orderLineTotal]
lines: deliveries.orderLines
columns:
  orderNumber: orderNumber
  createdAt: createdAt
  orderState: orderState
  taxIncluded: taxIncluded
  orderTotal: orderTotal
  tags: tags
  adjustments: adjustments
  order.dynamic: dynamic
  delivery.number: deliveries.deliveryNumber
  delivery.state: deliveries.deliveryState
  delivery.shippingPrice: deliveries.shippingPrice
  delivery.dynamic: deliveries.dynamic
  deliveryAddress.name: deliveries.deliveryAddress.name
  deliveryAddress.careOf: deliveries.deliveryAddress.careOf
  deliveryAddress.attention: deliveries.deliveryAddress.attention
  deliveryAddress.addressLine1: deliveries.deliveryAddress.addressLine1
  deliveryAddress.addressLine2: deliveries.deliveryAddress.addressLine2
  deliveryAddress.postalCode: deliveries.deliveryAddress.postalCode
  deliveryAddress.city: deliveries.deliveryAddress.city
  deliveryAddress.state: deliveries.deliveryAddress.state
  deliveryAddress.countryCode: deliveries.deliveryAddress.countryCode
  deliveryAddress.email: deliveries.deliveryAddress.email
  deliveryAddress.phone: deliveries.deliveryAddress.phone
  orderLineNumber: deliveries.orderLines.orderLineNumber
  productNumber: deliveries.orderLines.productNumber
  description: deliveries.orderLines.description
  quantity: deliveries.orderLines.quantity
  unitPrice: deliveries.orderLines.unitPrice
  discountTotal: deliveries.orderLines.discountTotal
  taxFactor: deliveries.orderLines.taxFactor
  taxTotal: deliveries.orderLines.taxTotal
  lineTotal: deliveries.orderLines.orderLineTotal
  line.dynamic: deliveries.orderLines.dynamic
# The store makes these anew.
drop: [orderId, lastModified, orderTaxTotal, orderDiscountTotal, deliveries.deliveryAddress]
verbatim: true

title: Kaggle sales sample
recognise: [ORDERNUMBER, QUANTITYORDERED, SALES, [PRICEEACH, ORDERLINENUMBER, DEALSIZE]]
columns:
  orderNumber: ORDERNUMBER
  createdAt: ORDERDATE
  orderState: STATUS
  productNumber: PRODUCTCODE
  quantity: QUANTITYORDERED
  lineTotal: SALES
  invoiceAddress.firstName: CONTACTFIRSTNAME
  invoiceAddress.lastName: CONTACTLASTNAME
  invoiceAddress.careOf: CUSTOMERNAME
  deliveryAddress.name: CUSTOMERNAME
  deliveryAddress.addressLine1: ADDRESSLINE1
  deliveryAddress.addressLine2: ADDRESSLINE2
  deliveryAddress.postalCode: POSTALCODE
  deliveryAddress.city: CITY
  deliveryAddress.state: STATE
  deliveryAddress.countryCode: COUNTRY
# It is cut off at 100.
keep: [PRICEEACH]
states: { confirmed: [On Hold] }
dates: mdy

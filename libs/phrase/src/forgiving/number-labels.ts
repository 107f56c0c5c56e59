import { wordsOf } from '../tokenize.js';

/** Words that people put before a number: "number" itself, and the names of orders and other papers. */
const LABELS = `
  no nr n nro num number numero nummer numer numarul numara cislo broj szam id ref reference referenz referencia
  order orders invoice receipt ticket case purchase sale po customer payment delivery shipment item sku
  bestellung bestell bestellnr bestellnummer auftrag auftrags auftragsnr auftragsnummer rechnung rechnungsnummer
  kunde kundennummer commande facture pedido orden factura encomenda fatura ordine fattura
  bestelling bestelnummer factuur ordre ordernr ordernummer ordrenr ordrenummer beställning bestilling faktura
  tilaus tilausnumero lasku zamówienie zamówienia objednávka rendelés comandă sipariş narudžba pesanan
  παραγγελία αριθμός заказ заказа замовлення поръчка номер счёт
  طلب الطلب رقم سفارش شماره הזמנה מספר ऑर्डर 订单 订单号 訂單 訂單號 注文 注文番号 주문 주문번호`;

const FOLDED = new Set(LABELS.split(/\s+/).map((label) => wordsOf(label).join('')));

/** Only listed words count, so that a name before a number is never ignored. */
export function isLabel(tokens: readonly string[]): boolean {
  return tokens.length > 0 && (FOLDED.has(tokens.join('')) || tokens.every((token) => FOLDED.has(token)));
}

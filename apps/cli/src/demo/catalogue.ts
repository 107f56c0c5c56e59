export interface Product {
  number: string;
  name: string;
  /** In euros. */
  price: number;
}

const RANGES: [code: string, item: string, price: number, finishes: string[]][] = [
  ['LN', 'lantern', 39, ['Brass', 'Copper', 'Frosted glass', 'Black iron']],
  ['TL', 't-light holder', 9, ['Hanging heart', 'Birch', 'Smoked glass']],
  ['BL', 'blanket', 79, ['Grey wool', 'Herringbone', 'Quilted linen']],
  ['MG', 'mug', 14, ['Stoneware', 'Enamel', 'Café au lait']],
  ['CS', 'cake stand', 34, ['Marble', 'Porcelain']],
  ['CB', 'cutting board', 29, ['Oak', 'Walnut', 'Olive wood']],
  ['VS', 'vase', 44, ['Ribbed glass', 'Terracotta', 'Celadon']],
  ['CU', 'cushion', 32, ['Velvet', 'Bouclé', 'Striped cotton']],
  ['DL', 'desk lamp', 119, ['Brass', 'Matte white']],
  ['GA', 'garland', 17, ['Christmas', 'Paper star', 'Eucalyptus']],
  ['TP', 'teapot', 54, ['Cast iron', 'Glazed']],
  ['RG', 'rug', 189, ['Jute', 'Handwoven wool']],
];

export const PRODUCTS: Product[] = RANGES.flatMap(([code, item, price, finishes], range) =>
  finishes.map((finish, index) => ({
    number: `${code}-${1000 + range * 100 + index * 5}`,
    name: `${finish} ${item}`,
    price: price + index * 3,
  })),
);

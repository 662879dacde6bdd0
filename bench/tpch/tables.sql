-- Clean tables with the shape of TPC-H's, for DuckDB: the same sizes, keys, foreign keys, ranges of
-- values and row widths, and other contents. The macro `scale()` must be defined.
CREATE MACRO draw(id, stream, low, high) AS low + (hash(hash(id), stream) % (high - low + 1)::UBIGINT)::INTEGER;
CREATE MACRO one_of(id, stream, items) AS items[draw(id, stream, 1, len(items))];
CREATE MACRO cents(id, stream, low, high) AS (draw(id, stream, low, high) * 0.01)::DECIMAL(15, 2);
CREATE MACRO words(id, stream, low, high) AS substr(
  repeat('the crates wait at the north gate, sealed and counted. late trucks idle beside quiet docks; ', 4),
  draw(id, stream, 1, 92), draw(id, stream + 100, low, high));
CREATE MACRO phone(id) AS printf('%d-%d-%d-%d', draw(id, 90, 10, 34), draw(id, 91, 100, 999),
  draw(id, 92, 100, 999), draw(id, 93, 1000, 9999));
CREATE MACRO size(n) AS (n * scale())::INTEGER;
CREATE MACRO supplier_of(part, i) AS (part + i * (size(10000) // 4)) % size(10000) + 1;
CREATE MACRO colour(id, stream) AS CASE draw(id, stream, 1, 92) WHEN 1 THEN 'green'
  ELSE one_of(id, stream + 10, ['amber', 'slate', 'ivory', 'coral', 'olive', 'indigo', 'sienna']) END;
CREATE MACRO ordered_on(id) AS DATE '1992-01-01' + draw(id, 40, 0, 2405)::INTEGER;
CREATE MACRO order_key(id) AS id // 8 * 32 + id % 8;

CREATE VIEW region AS SELECT i, ['AFRICA', 'AMERICA', 'ASIA', 'EUROPE', 'MIDDLE EAST'][i + 1],
  words(i, 1, 31, 115) FROM range(5) t(i);
CREATE VIEW nation AS SELECT i, CASE i WHEN 3 THEN 'FRANCE' WHEN 8 THEN 'GERMANY' ELSE 'NATION ' || i END,
  i % 5, words(i, 2, 31, 114) FROM range(25) t(i);
CREATE VIEW supplier AS SELECT i, printf('Supplier#%09d', i), words(i, 3, 10, 40), draw(i, 4, 0, 24),
  phone(i), cents(i, 5, -99999, 999999), words(i, 6, 25, 100) FROM range(1, size(10000) + 1) t(i);
CREATE VIEW customer AS SELECT i, printf('Customer#%09d', i), words(i, 7, 10, 40), draw(i, 8, 0, 24),
  phone(i), cents(i, 9, -99999, 999999),
  one_of(i, 10, ['AUTOMOBILE', 'BUILDING', 'FURNITURE', 'MACHINERY', 'HOUSEHOLD']), words(i, 11, 29, 116)
  FROM range(1, size(150000) + 1) t(i);
CREATE VIEW part AS SELECT i,
  concat_ws(' ', colour(i, 200), colour(i, 201), colour(i, 202), colour(i, 203), colour(i, 204)),
  'Manufacturer#' || draw(i, 12, 1, 5), 'Brand#' || draw(i, 12, 1, 5) || draw(i, 13, 1, 5),
  one_of(i, 14, ['STANDARD', 'SMALL', 'MEDIUM', 'LARGE', 'ECONOMY', 'PROMO'])
    || one_of(i, 15, [' ANODIZED', ' BURNISHED', ' PLATED', ' POLISHED', ' BRUSHED'])
    || one_of(i, 16, [' TIN', ' NICKEL', ' BRASS', ' STEEL', ' COPPER']),
  draw(i, 17, 1, 50),
  one_of(i, 18, ['SM', 'LG', 'MED', 'JUMBO', 'WRAP'])
    || one_of(i, 19, [' CASE', ' BOX', ' BAG', ' JAR', ' PKG', ' PACK', ' CAN', ' DRUM']),
  cents(i, 20, 90000, 209900), words(i, 21, 5, 22) FROM range(1, size(200000) + 1) t(i);
CREATE VIEW partsupp AS SELECT i // 4, supplier_of(i // 4, i % 4), draw(i, 22, 1, 9999),
  cents(i, 23, 100, 100000), words(i, 24, 49, 198) FROM range(4, 4 * size(200000) + 4) t(i);
CREATE VIEW orders AS SELECT order_key(i), draw(i, 25, 0, size(50000) - 1) * 3 + draw(i, 26, 1, 2),
  CASE WHEN ordered_on(i) < DATE '1995-03-20' THEN 'F' WHEN ordered_on(i) < DATE '1995-06-17' THEN 'P' ELSE 'O' END,
  cents(i, 27, 90000, 30000000), ordered_on(i),
  one_of(i, 28, ['1-URGENT', '2-HIGH', '3-MEDIUM', '4-NOT SPECIFIED', '5-LOW']),
  printf('Clerk#%09d', draw(i, 29, 1, 1000)), 0, words(i, 30, 19, 78) FROM range(1, size(1500000) + 1) t(i);
CREATE VIEW lineitem AS SELECT order_key(o), part, supplier_of(part, draw(i, 31, 0, 3)), i % 7 + 1,
  quantity, (quantity * cents(part, 20, 90000, 209900))::DECIMAL(15, 2), cents(i, 32, 0, 10), cents(i, 33, 0, 8),
  CASE WHEN shipped < DATE '1995-06-02' THEN one_of(i, 34, ['R', 'A']) ELSE 'N' END,
  CASE WHEN shipped < DATE '1995-06-18' THEN 'F' ELSE 'O' END,
  shipped, ordered_on(o) + draw(i, 35, 30, 90)::INTEGER, shipped + draw(i, 36, 1, 30)::INTEGER,
  one_of(i, 37, ['DELIVER IN PERSON', 'COLLECT COD', 'NONE', 'TAKE BACK RETURN']),
  one_of(i, 38, ['REG AIR', 'AIR', 'RAIL', 'SHIP', 'TRUCK', 'MAIL', 'FOB']), words(i, 39, 10, 43)
  FROM (SELECT i, i // 7 AS o, draw(i, 41, 1, size(200000)) AS part, draw(i, 42, 1, 50) AS quantity,
               ordered_on(i // 7) + draw(i, 43, 1, 121)::INTEGER AS shipped
        FROM range(7, 7 * size(1500000) + 7) t(i) WHERE i % 7 < draw(i // 7, 44, 1, 7));

SELECT "order", item
FROM orders JOIN warehouses ON warehouse = code
WHERE country = 'France'

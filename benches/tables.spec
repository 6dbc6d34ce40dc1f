// Functions that do next to nothing with a table, so that reading and writing it is what takes the time.

type Sale = Sale(id: Int, shop: Text, sold: Date, amount: Cents, units: Option<Int>)

fn takings(sales: List<Sale>) -> Cents { sum([sale.amount for sale in sales]) }

fn same(sales: List<Sale>) -> List<Sale> { sales }

spec format_total(prices, discount=0):
    total = sum(p for p in prices if p > 0)
    total -= total * discount // 100
    dollars, cents = divmod(total, 100)
    return f"${dollars}.{cents:02d}"

from bibfed.federation.search.request import SORTS, Order

__all__ = ["SORTS", "Order"]

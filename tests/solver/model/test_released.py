from solver.model import Mode, Offer, Operation, Operator, Placer, Way

from support.shops import shop


def test_a_mode_can_still_be_called_a_way():
    way = Way(0, 0, 5, 2)
    operation = Operation.staffed(ways=[way]).with_ways(ways=[way])
    assert Way is Mode and operation.way_with(0, 0) == way
    assert operation.ways == operation.usable_ways == (way,)
    placer = Placer(instance := shop([operation], operators=(Operator("Fitter"),)))
    assert instance.work(0, way=way).attended == 2
    offer = placer.earliest(0, ways=[way])
    assert placer.offers(0, ways=[way], arrival=0, now=0) == [offer]
    assert offer == Offer(end=5, start=0, way=way) == offer._replace(way=offer.way)
    placer.place(0, offer)
    assert placer.schedule().way(0) == way

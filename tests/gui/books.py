"""A book small enough to check by hand. All six tiers fill at 10.01, for 2,100 shares."""

SIX_TIERS = """time,id,symbol,side,type,qty,price,broker
15:30,bid,ABC,buy,limit,500,10.00,M
15:30,ask,ABC,sell,limit,500,10.02,M
15:31,m1,ABC,buy,moc,600,,A
15:32,m2,ABC,buy,moc,900,,B
15:33,m3,ABC,sell,moc,200,,C
15:34,m4,ABC,sell,moc,300,,B
15:35,l1,ABC,sell,loc,400,10.00,C
15:36,l2,ABC,sell,loc,300,10.01,B
15:37,l3,ABC,sell,loc,900,10.01,D
15:38,l4,ABC,buy,loc,200,10.01,C
15:39,l5,ABC,buy,loc,400,10.01,D
"""

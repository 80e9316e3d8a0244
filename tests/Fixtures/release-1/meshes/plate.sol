MeshVersionFormatted 2

Dimension 2

SolAtVertices
8
3 3 1 1
1 1.25 1.5 3 4.083333333333333
1.75 2 2.25 3.25 3
2.5 2.75 3 3.5 4
3.25 3.5 3.75 3.75 2.875
4 4.25 4.5 4 4.125
4.75 5 5.25 4.25 5.166666666666667
5.5 5.75 6 4.5 4.5
6.25 6.5 6.75 4.75 5.083333333333333

SolAtEdges
7
2 1 1
1.75 0
2 0
2.25 0
2.5 0
2.75 0
3 0
3.25 0

SolAtQuadrilaterals
3
2 1 1
1 1
1.25 2
1.5 2

End
# MeshHub 1 field name=flow%20speed location=Point components=3 type=Float64 rule=Intensive
# MeshHub 1 field name=heat location=Point components=1 type=Float32 rule=Intensive
# MeshHub 1 field name=mass location=Cell components=1 type=Float64 rule=Extensive
# MeshHub 1 field name=part location=Cell components=1 type=Int64 rule=Intensive
# MeshHub 1 field name=stress location=Point components=1 type=Float64 rule=Intensive

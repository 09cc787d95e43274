def GMMS(i, A, r=1):
    "She has her maximin share of what any group with her in it holds."
    return PMMS(i, A, r) and all(
        v(i, A[i]) >= r * min(w[i] / w[k] * v(i, X[k]) for k in G)
        for G in subsets(N) if i in G and len(G) > 2
        for X in partitions({g for k in G for g in A[k]}, n) if all(len(X[k]) == 0 for k in N - G))

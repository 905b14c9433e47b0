def algorithm(shapes):
    load = dict.fromkeys(range(len(shapes)), 0)
    for number in range(1, 21):
        for u in load:
            load[u] += len(shapes.neighbours(u))
        left = set(load)
        while left:
            yield left, f"Pass {number}."
            weakest = min(left, key=load.get)
            left.remove(weakest)
            for v in left.intersection(shapes.neighbours(weakest)):
                load[v] -= 1

package prover

import (
	"slices"
)

// maxActivity is where all activities are scaled down, long before they overflow.
const maxActivity = 1e100

// An order is a heap of variables, with the one most active in recent conflicts on top (VSIDS).
type order struct {
	activity []float64
	heap     []int32
	place    []int32 // by variable: its index in the heap, or −1
	step     float64 // what a conflict adds to an activity
}

func (o *order) grow(variables int) {
	for v := len(o.place); v < variables; v++ {
		o.activity, o.place = append(o.activity, 0), append(o.place, -1)
		o.insert(int32(v))
	}
}

func (o *order) clone() order {
	return order{slices.Clone(o.activity), slices.Clone(o.heap), slices.Clone(o.place), o.step}
}

func (o *order) insert(v int32) {
	if o.place[v] < 0 {
		o.heap = append(o.heap, v)
		o.lift(v, int32(len(o.heap)-1))
	}
}

func (o *order) bump(v int32, part float64) {
	o.activity[v] += float64(part * o.step)
	if o.place[v] >= 0 {
		o.lift(v, o.place[v])
	}
}

func (o *order) decay() {
	if o.step /= activityDecay; o.step > maxActivity {
		for v := range o.activity {
			o.activity[v] /= maxActivity
		}
		o.step /= maxActivity
	}
}

// lift puts v at index k or above it.
func (o *order) lift(v, k int32) {
	activity := o.activity[v]
	for k > 0 {
		parent := o.heap[(k-1)/2]
		if o.activity[parent] >= activity {
			break
		}
		o.heap[k], o.place[parent] = parent, k
		k = (k - 1) / 2
	}
	o.heap[k], o.place[v] = v, k
}

func (o *order) pop() int32 {
	top, last := o.heap[0], o.heap[len(o.heap)-1]
	o.heap = o.heap[:len(o.heap)-1]
	o.place[top] = -1
	if top == last {
		return top
	}
	heap, activity, k := o.heap, o.activity, 0
	for child := 1; child < len(heap); child = 2*k + 1 {
		if child+1 < len(heap) && activity[heap[child+1]] > activity[heap[child]] {
			child++
		}
		if activity[heap[child]] <= activity[last] {
			break
		}
		heap[k], o.place[heap[child]] = heap[child], int32(k)
		k = child
	}
	heap[k], o.place[last] = last, int32(k)
	return top
}

package shared

// A key orders the items of a heap or a tree, which would not keep equal priorities in insertion
// order by itself. Each insertion gets the next sequence number, starting from 1.
type key struct {
	priority float64
	seq      uint64
}

func (k key) before(l key) bool {
	return k.priority < l.priority || k.priority == l.priority && k.seq < l.seq
}

// An entry is an item with its sequence number.
type entry[T any] struct {
	value T // first, because Go pads a struct whose last field has size 0
	key
}

func (e entry[T]) item() Item[T] { return Item[T]{e.priority, e.value} }

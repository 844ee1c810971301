package shared

// A key orders the items of a heap or tree, which would not keep ties in order by
// itself. Each insertion gets a higher ticket than the last.
type key struct {
	priority float64
	ticket   uint64
}

func (k key) before(l key) bool {
	return k.priority < l.priority || k.priority == l.priority && k.ticket < l.ticket
}

type entry[T any] struct {
	value T // first, as an empty last field would be padded
	key
}

func (e entry[T]) item() Item[T] { return Item[T]{e.priority, e.value} }

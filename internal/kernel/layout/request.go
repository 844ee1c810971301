package layout

// A request is an array of words in which a kernel asks Go for longer slices or for more variates, on behalf
// of some lanes of one vector. These constants are offsets in that array.
const (
	RequestLane        = 0 // the number of the vector's first lane
	RequestMask        = 1 // a bit for each lane of the vector that is asking
	RequestElementSize = 2 // the size in bytes of an element of the slices
	RequestInReceiver  = 3 // 1 if the slices' headers are in the receiver, and 0 if they are in the Heap
	// RequestOperands is where the operands start. Each takes one row. A request for longer slices has two:
	// the word at which the slice's header starts, and the new length. A request for variates has the words
	// of a variates.Request, and Go replaces the first of them with its answer.
	RequestOperands = Row
	// RequestWords is the length of the array.
	RequestWords = RequestOperands + 12*Row
)

// CallerShift splits the word in which a kernel reports a panic. The bits below it hold the number of the
// fault. The bits above it number, from 1, the call in the user's code that led to the fault, or are 0.
const CallerShift = 24

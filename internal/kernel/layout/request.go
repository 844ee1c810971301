package layout

// A request is an array of words in which a kernel asks Go for longer slices or for more variates, on behalf
// of some lanes of one vector. These constants are offsets in that array.
const (
	RequestLane        = 0 // the number of the vector's first lane
	RequestMask        = 1 // a bit for each lane of the vector that is asking
	RequestElementSize = 2 // the size in bytes of an element of the slices
	RequestFlags       = 3 // InReceiver and IsRing
	// RequestOperands is where the operands start. Each takes [Row] words, one for each lane. A request for
	// longer slices has two operands: the word at which the slice's header starts (counted from the receiver,
	// or else from address 0), and the new length; for a ring, the first index in use and the end follow. A request
	// for variates has the words of a variates.Request, and Go replaces the first of them with the stream's new cursor.
	RequestOperands = Row
	// RequestWords is the length of the array.
	RequestWords = RequestOperands + 12*Row
)

// The flags of a request for longer slices.
const (
	InReceiver = 1 << iota // the slices' headers are in the method's receiver
	IsRing                 // the slices are the items of ring buffers
)

// CallerShift splits the word in which a kernel reports a panic. The bits below it hold the index of the
// fault, one of the ways in which the kernel can panic. The bits above it are 0, or for a fault in another
// package, the number from 1 of the call site in the user's code that led there.
const CallerShift = 24

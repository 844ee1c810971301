package listing_test

import (
	"fmt"

	"github.com/lockstep/lockstep/gen/internal/listing"
)

func ExampleWriter() {
	var w listing.Writer
	w.Function("count", "frame", 0)
	w.Label(listing.LabelName(1))
	w.Comment("loop")
	w.Comment("decrement")
	w.Instruction("DECQ CX")
	w.Instruction("JNE L1")
	w.Comment("done")
	w.Label(listing.LabelName(2))
	w.Instruction("RET")
	fmt.Printf("%s", w.Bytes())
	// Output:
	// // func count(k *frame)
	// TEXT ·count(SB), NOSPLIT, $0-8
	// L1:
	// 	DECQ CX // loop // decrement
	// 	JNE L1
	// L2: // done
	// 	RET
}

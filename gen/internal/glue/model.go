package glue

import (
	"fmt"

	"github.com/lockstep/lockstep/gen/internal/front"
	"github.com/lockstep/lockstep/gen/internal/lower"
)

// A model has no lane form for users to call. Its steps are registered under its
// type, where package sim finds them.

// pairBelow returns a kernel's own bound on pairing, or 0 if it has none.
func pairBelow(k *front.Kernel) int {
	switch {
	case k.Model == nil:
		return 0
	case k.Name() == "advance":
		return 56 // most live values are state that an event touches once, so spills cost little
	}
	return 1 // the other steps run too seldom to be worth twice the code
}

func (w *writer) step(k *front.Kernel) string {
	f := &form{writer: w, k: k}
	symbol := w.symbol(k)
	f.nameTables()
	f.line("\nfunc init() {\n_rt.Register[%s](%q, &_kernel%s, func(_call *_rt.Call, _bank *_rt.Bank) {", k.Model.Name(), k.Name(), symbol)
	f.fields = append(f.fields, "Self = _bank.Self")
	for _, p := range k.Args {
		f.fields = append(f.fields, p.Field+" = _bank.Budget")
	}
	if lower.Grows(k.Tree) {
		f.fields = append(f.fields, "Request = _bank.Request")
	}
	if words := lower.StockWords(k.Tree); words > 0 {
		f.fields = append(f.fields, fmt.Sprintf("Stock = _bank.Stock(%d)", words))
	}
	f.fillFrame()
	f.line("_why := _%s(_call.ISA, &_frame)\nfor ; _why == _rt.Full; _why = _%[1]s(_call.ISA, &_frame) {\n_bank.Grow()\n}", symbol)
	f.end()
	f.line("})\n}")
	return f.String()
}

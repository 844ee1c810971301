package subset_test

import (
	"fmt"
	"go/types"

	"github.com/lockstep/lockstep/gen/internal/subset"
)

func Example() {
	names := types.NewArray(types.Typ[types.String], 4)
	fmt.Println(subset.ClassOf(names) == subset.Aggregate, subset.Contains(names, subset.Unsupported))
	fmt.Println(subset.AllowsBuiltin("min"), subset.AllowsBuiltin("append"))
	// Output:
	// true true
	// true false
}

package rejected

type point struct{ x, y int }

//lockstep:unify
func Allocations(s []int, n int) {
	_ = make([]int, n) // want an allocation (make)
	_ = new(int)       // want an allocation (new)
	_ = append(s, n)   // want an allocation (append)
	_ = []int{n}       // want an allocation
	_ = &point{n, n}   // want an allocation
}

//lockstep:unify
func Slices(s []int) {
	_ = cap(s)     // want use len
	_ = s[0:1:2]   // want three indexes
	_ = [2]int(s)  // want from a slice to an array
	copy(s, s[1:]) // want write a loop
	clear(s)       // want write a loop
}

//lockstep:unify
func Outlives(n int) int {
	p := &n
	for i := range 3 {
		next := i + *p
		p = &next // want outlives the loop iteration
	}
	return *p
}

var (
	calls int
	table [4]int
)

//lockstep:unify
//lockstep:shared s
func TableWrites(i int, s []int) {
	calls++      // want a write to a table
	table[i] = 1 // want a write to a table
	s[i] = 1     // want a write to a table
	set(&table[0])
}

func set(p *int) {
	*p = 1 // want a write to a table
}

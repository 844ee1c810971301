// Package rejected has Go that is outside the subset. A comment that starts with
// "want" gives a part of the message that its line must get.
package rejected

//lockstep:unify
func Map(key int) int {
	return prices[key] // want a map
}

var prices = map[int]int{}

type shape interface{ area() float64 }

type drawing struct {
	shape shape
	name  string
	scale func(float64) float64
	mail  chan int
	next  *drawing
}

//lockstep:unify
func (d *drawing) Interface() float64 {
	return d.shape.area() // want an interface
}

//lockstep:unify
func (d *drawing) String() int {
	return len(d.name) // want a string
}

//lockstep:unify
func (d *drawing) FunctionValue(x float64) float64 {
	return d.scale(x) // want a function value
}

//lockstep:unify
func (d *drawing) Channel() {
	d.mail <- 1 // want a channel
}

//lockstep:unify
func (d *drawing) StoredPointer() {
	d.next = d // want storing a pointer or a slice in a receiver
}

//lockstep:unify
func Float32(x float64) float64 {
	return float64(float32(x)) // want float32
}

//lockstep:unify
func Complex(x float64) float64 {
	return real(complex(x, x) * 1i) // want real
}

//lockstep:unify
func PointerResult(s []int) *int { // want a result of a marked function
	return &s[0]
}

//lockstep:unify
func NilSlice(s []int) bool {
	return s == nil // want test its length
}

//lockstep:unify
func HugeLocal(i int) int {
	var a [1 << 21]int // want more than 8 MiB
	a[i] = 1
	return a[3]
}

package sim

import "github.com/lockstep/lockstep/sim/internal/compiled/storage"

// A Pool holds the entities of a model, such as patients or requests, under ids that
// events and lines can carry. The zero Pool is empty, and it grows as far as
// [Options.Limit]. It must not be copied once it is in use.
//
// A pool never hands out the same id twice, so it detects every id that has been freed.
// No id is 0 or negative, so a model can use those for "none". An id from another pool of
// the model is detected too, except by a chance of about 1 in 65,536, or 1 in
// 128 where an int has 32 bits.
type Pool[T any] storage.Pool[T]

// Len returns the number of values in the pool.
func (p *Pool[T]) Len() int { return (*storage.Pool[T])(p).Len() }

// Reserve tells a pool that has never held a value to expect n at once. It changes no result, but the first
// 256 values, or n if that is more, are faster to reach than any others.
func (p *Pool[T]) Reserve(n int) { (*storage.Pool[T])(p).Reserve(n) }

// Add stores a value, and returns its id.
func (p *Pool[T]) Add(x T) int { return (*storage.Pool[T])(p).Add(x) }

// Has reports whether the pool has handed out an id, and has not freed it.
func (p *Pool[T]) Has(id int) bool { return (*storage.Pool[T])(p).Has(id) }

// At returns a pointer to the value with an id, or panics if there is none. The
// pointer stays valid until that id is freed, however much the pool grows.
func (p *Pool[T]) At(id int) *T { return (*storage.Pool[T])(p).At(id) }

// Free removes the value with an id, or panics if there is none.
func (p *Pool[T]) Free(id int) { (*storage.Pool[T])(p).Free(id) }

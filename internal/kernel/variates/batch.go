package variates

// A Batch refills the buffers of several lanes. It joins short blocks that have the same recipe (the same
// distribution), so that they are transformed together, in full vectors.
type Batch struct {
	pending    []*buffer         // those whose raw numbers are in joined
	used       int               // how much of joined is filled
	joined     [MaxBlock]float64 // the blocks of the pending buffers
	scratch    Scratch
	prefetcher prefetcher
}

// Refill is [Set.Refill], except that the block may not be ready until [Batch.Flush].
func (batch *Batch) Refill(s *Set, r *Request) (cursor int64) {
	b := s.nextBlock(r)
	n := len(b.block())
	if batch.used+n > MaxBlock || batch.used > 0 && !batch.pending[0].recipe.equals(&b.recipe) {
		batch.Flush()
	}
	if n == MaxBlock {
		batch.prefetcher.draw(b)
		b.generator.Transform(b.block(), &batch.scratch)
	} else {
		b.generator.Draw(&b.after, batch.joined[batch.used:][:n])
		batch.pending, batch.used = append(batch.pending, b), batch.used+n
	}
	return b.start()
}

// Flush transforms the pending blocks, and copies them to their buffers.
func (batch *Batch) Flush() {
	if batch.used == 0 {
		return
	}
	all := PadToLine(batch.joined[:], batch.used)
	batch.pending[0].generator.Transform(all, &batch.scratch)
	for _, b := range batch.pending {
		all = all[copy(b.block(), all):]
	}
	batch.pending, batch.used = batch.pending[:0], 0
}

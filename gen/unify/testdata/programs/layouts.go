package programs

// All methods of a receiver must agree on its layout, though each alone would choose another.

type bin struct {
	count  int
	weight float64
	full   bool
}

type Depot struct {
	pair  [2]bin
	racks [9]bin
	grid  [3][2]int16
	spare []bin
}

//lockstep:unify
func (d *Depot) ConstantIndexes() int {
	d.pair[0], d.racks[8] = d.racks[8], d.pair[1]
	d.grid[2][1]++
	return d.spare[0].count
}

//lockstep:unify
func (d *Depot) LoopCounters() (sum int) {
	for i := range d.racks {
		sum += d.racks[i].count
		d.racks[i].full = d.pair[i&1].full
	}
	for i := range d.spare {
		d.spare[i].count += sum
	}
	return sum
}

// Only some fields have a varying index, so the fields of one record may get different layouts.
//
//lockstep:unify
func (d *Depot) VaryingIndexes(i uint8) {
	d.racks[i&7].weight = d.racks[i&7+1].weight + 1
	d.pair[i>>3&1].count++
	d.grid[i%3][i&1] += int16(i)
	d.spare[min(int(i&3), len(d.spare)-1)].weight = d.pair[0].weight
}

// One pointer leads into arrays whose layouts would differ.
//
//lockstep:unify
func (d *Depot) PointerIntoEither(i uint8) bin {
	p := &d.pair[1]
	if i&8 != 0 {
		p = &d.racks[i&7]
	} else if int(i) < len(d.spare) {
		p = &d.spare[i]
	}
	p.count += d.racks[3].count
	return *p
}

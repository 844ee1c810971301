package programs

// When a record is promoted to variables, its changes must still be visible through every alias, and
// must be stored on every path out.

type account struct {
	balance, limit int
	open           bool
	tier           uint8
	history        [2]int
}

type Bank struct {
	accounts [4]account
	total    int
}

func (b *Bank) at(i int) *account { return &b.accounts[i&3] }

//lockstep:unify
func (b *Bank) TransferToItself(i, j, amount int) int {
	from, to := b.at(i), b.at(j)
	from.balance -= amount
	to.balance += 2 * amount
	from.limit = from.balance
	return to.limit
}

//lockstep:unify
func (b *Bank) ConstantIndexAliasesVaryingOne(i int) int {
	p := b.at(i)
	p.balance++
	b.accounts[1].balance *= 3
	p.balance++
	return b.accounts[2].balance
}

//lockstep:unify
func (b *Bank) LoopAliasesTheRecord(i int) (sum int) {
	p := b.at(i)
	for k := range b.accounts {
		p.balance += k + 1
		sum = 3*sum + b.accounts[k].balance
	}
	return sum
}

//lockstep:unify
func (b *Bank) IndexIsInTheRecord(i int) int {
	i &= 3
	b.accounts[b.accounts[i].limit&3].limit++
	b.accounts[b.accounts[i].limit&3].balance++
	return b.accounts[i].limit
}

//lockstep:unify
func (b *Bank) IndexMovesInALoop(i, turns int) {
	for range turns & 7 {
		b.at(i).balance++
		i += b.at(i).balance
		b.at(i).limit--
	}
}

//lockstep:unify
func (b *Bank) EveryExitStoresTheRecord(i, turns int) int {
	p := b.at(i)
	for k := range turns & 7 {
		if p.balance++; p.balance&7 == 0 {
			return k
		}
		if p.limit--; p.limit&3 == 0 {
			continue
		}
		if p.tier++; p.tier&3 == 0 {
			break
		}
		p.open = !p.open
	}
	return -1
}

//lockstep:unify
func (b *Bank) PointerSelectsAField(i, j, which int) int {
	a := b.at(i)
	p := &a.balance
	switch which & 3 {
	case 0:
		p = &b.at(j).limit
	case 1:
		p = &a.history[j&1]
	case 2:
		p = &b.total
	}
	a.balance, a.limit, a.history[1], b.total = 1, 2, 3, 4
	*p += 10
	return a.balance + 3*a.limit + 9*a.history[1] + 27*b.total
}

//lockstep:unify
func (b *Bank) NarrowFieldsShareAWord(i, j int) account {
	b.at(i).tier++
	b.at(j).open = b.at(j).tier&1 == 0
	b.at(i).tier += 2
	return *b.at(j)
}

//lockstep:unify
func (b *Bank) CopyGoesStale(i, j int) {
	saved := *b.at(i)
	b.at(j).limit++
	b.at(j).history[i&1] = 7
	saved.balance++
	*b.at(i) = saved
}

//lockstep:unify
func (b *Bank) StoreIsDeadOnlyInSomeLanes(i, j int) {
	b.at(i).balance = 1
	b.at(i).limit = b.at(j).balance
	if j&4 == 0 {
		b.at(i).balance = 2
	}
}

// The record may not exist until the guard has passed, so it must not be loaded before the guard.
//
//lockstep:unify
func RecordBehindAGuard(s []account, i int) int {
	for k := range 3 {
		if uint(i) < uint(len(s)) {
			s[i].balance += k
		}
	}
	return len(s)
}

// Slices of one array name the same element by different indexes.
//
//lockstep:unify
func (b *Bank) SlicesOverlap(i, j int) int {
	low, high := b.accounts[:3], b.accounts[1+j&1:]
	low[1+i&1].limit = 5
	high[i&1].limit++
	return low[1+i&1].limit
}

// A store past the end of a nested array would land in the next record.
//
//lockstep:unify
func (b *Bank) NestedIndexIsChecked(i int, k uint8) int {
	b.at(i).history[k%3] = 9
	return b.at(i + 1).balance
}

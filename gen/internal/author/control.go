package author

import (
	"fmt"
	"slices"
)

const (
	deepest    = 6 // blocks within blocks
	sliceTurns = 8 // a guess at the length of a slice
)

// A target is a loop or a switch that a jump can leave.
type target struct {
	loop  bool
	label string // empty until a jump needs it, since Go refuses an unused one
}

// block returns a few statements. It closes the scope that began at start,
// which is earlier than the block if its head declares variables.
func (a *author) block(start int) string {
	return a.scoped(start, func() string {
		statements := []string{a.statement()}
		for a.budget > 0 && a.chance(45) {
			statements = append(statements, a.statement())
		}
		return lines(statements...)
	})
}

// scoped writes the inside of a block, and closes the scope that began at start.
func (a *author) scoped(start int, write func() string) string {
	a.depth++
	text := write()
	text = lines(text, a.fold(a.scope[start:]))
	a.scope = a.scope[:start]
	a.depth--
	return text
}

// branch is a block that may end in a jump.
func (a *author) branch() string {
	text := a.block(len(a.scope))
	if a.chance(20) {
		return lines(text, a.jump())
	}
	return text
}

// test returns the condition of a branch.
func (a *author) test() string {
	depth := a.between(1, 2)
	if a.hasRecords() && a.chance(60) {
		depth = 1
	}
	return a.uniformly(a.chance(25), func() string { return a.condition(depth) })
}

func (a *author) ifStatement() string {
	if p, ok := a.find(writing, (*typ).isInteger); ok && a.chance(a.costlyShare()/10) {
		return fmt.Sprintf("if %[1]s := %[2]s; %[1]s != 0 {\n%[3]s %[4]s %[1]s\n} else {\n%[5]s\n}",
			a.local("d"), a.expr(p.typ, 1), p.text, pick(a, "/=", "%="), a.branch())
	}
	text := fmt.Sprintf("if %s {\n%s\n}", a.test(), a.branch())
	switch {
	case a.budget > 0 && a.chance(15):
		return text + " else " + a.ifStatement()
	case a.chance(40):
		return text + " else {\n" + a.branch() + "\n}"
	default:
		return text
	}
}

func (a *author) switchStatement() string {
	tag, heads := a.cases()
	if a.chance(60) {
		heads = slices.Insert(heads, a.IntN(len(heads)+1), "default")
	}
	return a.breakable(false, func() string {
		var clauses []string
		for i, head := range heads {
			clauses = append(clauses, head+":", a.branch())
			if i < len(heads)-1 && a.chance(25) {
				clauses = append(clauses, "fallthrough")
			}
		}
		return fmt.Sprintf("switch %s {\n%s\n}", tag, lines(clauses...))
	})
}

func (a *author) cases() (tag string, heads []string) {
	t, constants := a.integerType(), a.Perm(8)
	if a.chance(60) {
		tag = a.uniformly(a.chance(20), func() string { return binary(a.expr(t, 1), "&", "7") })
	}
	for i := range a.between(1, 3) {
		switch {
		case tag == "":
			heads = append(heads, "case "+a.test())
		case a.chance(20):
			heads = append(heads, "case "+binary(a.expr(t, 1), "&", "7"))
		case a.chance(50):
			heads = append(heads, fmt.Sprintf("case %d, %d", constants[2*i], constants[2*i+1]))
		default:
			heads = append(heads, fmt.Sprint("case ", constants[2*i]))
		}
	}
	return tag, heads
}

// breakable writes a loop or a switch, with a label if a jump inside names it.
func (a *author) breakable(loop bool, write func() string) string {
	t := &target{loop: loop}
	a.targets = append(a.targets, t)
	text := write()
	a.targets = a.targets[:len(a.targets)-1]
	if t.label == "" {
		return text
	}
	return t.label + ":\n" + text
}

func (a *author) guardedJump() string {
	return fmt.Sprintf("if %s {\n%s\n}", a.test(), lines(a.foldSome(), a.jump()))
}

func (a *author) jump() string {
	if len(a.targets) == 0 || a.chance(20) {
		return a.returnStatement()
	}
	keyword, targets := "break", a.targets
	if loops := filter(targets, func(t *target) bool { return t.loop }); len(loops) > 0 && a.chance(50) {
		keyword, targets = "continue", loops
	}
	t := pick(a, targets...)
	if t == targets[len(targets)-1] && a.chance(80) {
		return keyword
	}
	if t.label == "" {
		t.label = a.local("L")
	}
	return keyword + " " + t.label
}

func (a *author) loop() string {
	if a.turns < 4 {
		return ""
	}
	return a.choose(option{5, a.countedLoop}, option{2, a.whileLoop}, option{4, a.rangeLoop})
}

// loopBody writes the rest of a loop that has at most the given turns.
func (a *author) loopBody(head, first string, start, turns int) string {
	defer func(turns, outer int) { a.turns, a.outer = turns, outer }(a.turns, a.outer)
	a.turns, a.outer = a.turns/turns, start
	return a.breakable(true, func() string { return "for " + head + " {\n" + lines(first, a.block(start)) + "\n}" })
}

// invariantly writes an expression of the variables from before the innermost
// loop. It is an invariant unless the loop writes what it reads.
func (a *author) invariantly(write func() string) string {
	defer func(was []*variable) { a.scope = was }(a.scope)
	a.scope = slices.Clip(a.scope[:a.outer])
	return write()
}

func (a *author) inLoop() bool { return a.outer > 0 }

// counter declares a variable that only its loop changes, so the loop ends.
func (a *author) counter(t *typ, l limit) string {
	v := a.bind("i", t)
	v.fixed, v.uniform, v.limit = true, true, l
	return v.name
}

// bound returns a number from 0 to 4.
func (a *author) bound(t *typ) string {
	if a.chance(35) {
		return call(t.name, fmt.Sprint(a.between(1, 4)))
	}
	return a.uniformly(a.chance(25), func() string { return binary(a.expr(t, 1), "&", "3") })
}

func (a *author) countedLoop() string {
	t, start := pick(a, intType, a.integerType()), len(a.scope)
	bound := a.bound(t)
	var head string
	switch a.IntN(6) {
	case 0:
		head = "range " + bound
	case 1, 2:
		head = a.counter(t, limit{length: 4}) + " := range " + bound
	case 3:
		head = fmt.Sprintf("%[1]s := %[2]s; %[1]s > 0; %[1]s--", a.counter(t, limit{length: 5}), bound)
	default:
		head = fmt.Sprintf("%[1]s := %[2]s(0); %[1]s < %[3]s; %[1]s++", a.counter(t, limit{length: 4}), t.name, bound)
	}
	return a.loopBody(head, "", start, 4)
}

// whileLoop leaves its counter in scope. That is the same in all lanes that are
// in the loop, but not once they have left.
func (a *author) whileLoop() string {
	i := a.counter(intType, limit{})
	head, first := fmt.Sprintf("%s < 4 && %s", i, a.test()), i+"++"
	if a.chance(50) {
		head, first = "", fmt.Sprintf("if %[1]s++; %[1]s > 4 || %[2]s {\nbreak\n}", i, a.test())
	}
	return lines(i+" := 0", a.loopBody(head, first, len(a.scope), 4))
}

func (a *author) rangeLoop() string {
	turns := func(t *typ) int {
		if t.kind == slice {
			return sliceTurns
		}
		return t.length
	}
	p, ok := a.find(reading, func(t *typ) bool { return t.isSequence() && turns(t) <= a.turns })
	if !ok {
		return ""
	}
	start, over := len(a.scope), p.text
	if p.typ.kind == array && a.chance(30) {
		over = "&" + over
	}
	names := a.counter(intType, limitOf(p))
	if !a.hasRecords() && a.chance(70) || p.typ.isPlain() && a.chance(30) {
		names += ", " + a.bind("e", p.typ.elem).name
	}
	return a.loopBody(names+" := range "+over, "", start, turns(p.typ))
}

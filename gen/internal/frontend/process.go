package frontend

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// This file translates the intrinsics of package process. It leaves a process as straight code in which a
// Suspend is just a statement. The optimizer's pass "processes" then turns that code into a state machine.

// A processSet is what the translator knows about a model's processes.
type processSet struct {
	features intrinsic.Feature // those that the kernel is known to use so far
	known    map[string]*start // every start of any round, by its function and its key from flatten

	// The remaining fields describe the current round.
	starts  []*start // the start with the resume point n is at index n-1
	entered bool     // intrinsic.Enter has been called
	inEnter bool     // a process's code is being translated
}

// A start is one way to start a process: a function, and the static part of its arguments.
type start struct {
	call        *ast.CallExpr // stands for the call of the function, which the source does not have
	function    *types.Func
	bindings    bindings
	types       []types.Type // of the receiver and the argument, where there is one
	leaves      []value      // their leaves; only the static parts are valid
	hasReceiver bool
}

// processIntrinsic evaluates a call of one of the intrinsics of package process. ok is false for any other.
func (t *translator) processIntrinsic(e *ast.CallExpr, name string, arguments []argument) (results []value, ok bool) {
	// The pass "processes" replaces these with constants.
	placeholder := func(s tree.Stmt) []value { return []value{t.integer(t.Compute(tree.Int, s))} }
	switch name {
	case "Use":
		if f := t.featureOf(e); t.processes.features&f != f {
			t.processes.features, t.needsAnotherRound = t.processes.features|f, true
		}
	case "Uses":
		results = []value{{typ: types.Typ[types.Bool], scalar: t.f.Bool(t.usesFeature(e))}}
	case "Address":
		results = []value{{typ: types.Typ[types.Int64], scalar: t.addressInModel(arguments[0].pointer)}}
	case "FrameWords":
		results = placeholder(tree.Stmt{Op: tree.OpFrameWords})
	case "NewPoint":
		frequency, _ := t.f.Constant(arguments[0].scalar)
		results = placeholder(tree.Stmt{Op: tree.OpNewPoint, Imm: int64(frequency)})
	case "Suspend":
		t.noteWait()
		t.Add(&tree.Stmt{Op: tree.OpSuspend, A: arguments[0].scalar})
	case "Spawn", "SpawnWith":
		results = []value{t.spawn(arguments[0].scalar, arguments[1].function, arguments[2:])}
	case "Enter":
		t.enter(e, arguments[0].value, arguments[1].scalar, arguments[2].scalar, arguments[3])
	default:
		return nil, false
	}
	return results, true
}

// featureOf returns the argument of a call of intrinsic.Use or intrinsic.Uses.
func (t *translator) featureOf(e *ast.CallExpr) intrinsic.Feature {
	bits, _ := constant.Uint64Val(t.info().Types[e.Args[0]].Value)
	return intrinsic.Feature(bits)
}

// usesFeature returns the value of a call of intrinsic.Uses. Only the event loop sees the code of the
// processes, so any other kernel must assume that they use everything.
func (t *translator) usesFeature(e *ast.CallExpr) bool {
	return !t.isEventLoop() || t.processes.features&t.featureOf(e) != 0
}

// addressInModel returns a number that identifies the target of p in a lane: its word in the
// model, or the Go memory of a slice's element. Both forms of a kernel give the same number.
func (t *translator) addressInModel(p *pointer) tree.Var {
	if slices.ContainsFunc(p.targets, t.isLocal) {
		t.reject(nil, "waiting for something that is in a local variable", "keep it in a field of the model, and take a pointer to it rather than a copy")
	}
	return p.word
}

// noteWait records that the current routine may suspend its process.
func (t *translator) noteWait() {
	t.routine.Waits = t.routine.Routine != t.f.Frames.Dispatcher
}

// spawn emits the Spawn of a process that runs body with the given further arguments, and returns its resume point.
func (t *translator) spawn(slot tree.Var, body *functionValue, arguments []argument) value {
	s := &tree.Stmt{Op: tree.OpSpawn, A: slot}
	var leaves []value
	s.Imm, leaves = t.addStart(body, arguments)
	for _, leaf := range leaves {
		for _, v := range t.dynamicParts(&leaf) {
			s.Values = append(s.Values, t.encode(*v))
		}
	}
	t.Add(s)
	return t.integer(t.f.Int(s.Imm))
}

// addStart returns the resume point at which a process starts that runs body with the given further
// arguments, and the leaves of its receiver and those arguments.
func (t *translator) addStart(body *functionValue, arguments []argument) (point int64, leaves []value) {
	arguments = slices.Concat(body.receiver, arguments)
	s := &start{call: &ast.CallExpr{Fun: body.expr}, function: body.declared, bindings: body.bindings, hasReceiver: body.receiver != nil}
	for i, a := range arguments {
		switch {
		case i < len(body.receiver) && (!isPassable(a.typ) || subset.Contains(a.typ, subset.Unsupported)):
			t.reject(nil, "the process "+body.declared.Name()+", which would get a copy of its receiver", "give it a pointer receiver")
		case a.text != nil || a.function != nil || subset.Contains(a.typ, subset.Unsupported):
			t.reject(nil, "a process's argument that has more than numbers, booleans, pointers and slices", "pass an index, or a pointer to a field of the model")
		case !isPassable(a.typ):
			t.reject(nil, fmt.Sprintf("a process's argument of over %d numbers, or with an array of over %d", maxPassedLeaves, maxSmallLeaves), "keep it in the model, and pass an index or a pointer")
		}
		s.types, s.leaves = append(s.types, a.typ), append(s.leaves, t.leavesOf(a.value)...)
	}
	key, ok := t.leavesKey(s.leaves)
	if !ok {
		t.reject(nil, "passing a process a pointer to a local variable", "pass the value, or keep it in the model")
	}
	set := &t.processes
	key = fmt.Sprintf("%p%s%s", s.function, s.bindings, key)
	if set.known[key] == nil {
		set.known[key] = s
	}
	if !slices.Contains(set.starts, set.known[key]) {
		set.starts = append(set.starts, set.known[key])
	}
	return int64(slices.Index(set.starts, set.known[key]) + 1), s.leaves
}

// enter emits an Enter, and after it the code of all processes: Main, and those that it starts, directly or not.
// frames points to an intrinsic.Frames, and each process gets proc as an argument.
func (t *translator) enter(e *ast.CallExpr, frames value, slot, point tree.Var, proc argument) {
	set := &t.processes
	if set.entered || !t.kernel.Processes {
		t.reject(nil, "this call of process.Model's Handle", "embed process.Model in a marked model, and leave its Start and Handle to package sim")
	}
	set.entered, set.inEnter = true, true
	defer func() { set.inEnter = false }()

	storage := t.dereference(e, frames)
	header, fixed := t.part(storage, 0), t.part(storage, 1).locations[0].members[0]
	words := t.pointee(e, t.read(header).pointer, types.Typ[types.Int]).locations[0]
	member := header.locations[0].members[0]
	t.f.Frames = &tree.Frames{
		Dispatcher: t.routine.Routine,
		Header:     &tree.Stmt{Region: t.f.Receiver, Fields: member.ownFields()[:1], Imm: member.offset / 8},
		Word:       &tree.Stmt{Region: words.region, Fields: words.fields()},
		Fixed:      &tree.Stmt{Region: t.f.Receiver, Fields: fixed.allFields(), Imm: fixed.offset / 8},
		FixedWords: countParts(fixed.typ),
	}
	damaged := t.Capture(func() {
		t.emitPanic(Fault{Format: "process: a process was woken where it does not wait; copy nothing that processes wait for while it is in use"})
	})
	t.Add(&tree.Stmt{Op: tree.OpEnter, A: point, B: slot, Fault: damaged[0].Fault})

	t.addStart(t.mainMethod(e), nil)
	var chain func(i int)
	chain = func(i int) { // each process that it translates may add further starts
		if i < len(set.starts) {
			start := int64(i + 1)
			t.ifElse(t.Compare(tree.OpEqual, point, t.f.Int(start)), func() { t.runStart(set.starts[i], start, proc) }, func() { chain(i + 1) })
		}
	}
	chain(0)
	t.f.Frames.Starts = int64(len(set.starts))
}

// mainMethod returns the model's method Main, bound to the model.
func (t *translator) mainMethod(at *ast.CallExpr) *functionValue {
	selection := load.MainOf(t.kernel.Model)
	path := selection.Index()
	receiver := t.part(t.selfPlace(), 1) // a replication holds the Sim, and then the model
	for _, i := range path[:len(path)-1] {
		receiver = t.part(receiver, int64(i))
	}
	main := &functionValue{expr: at.Fun, receiver: []argument{{value: value{typ: types.NewPointer(receiver.typ), pointer: t.addressOf(receiver)}}}}
	main.declared, main.bindings = t.instantiate(nil, selection.Obj().(*types.Func))
	t.Sources.AssumeNotShadowed("Main")
	return main
}

// runStart emits the code with which a process starts at a resume point: it fetches the arguments that its Spawn has stored, and calls its function.
func (t *translator) runStart(s *start, point int64, proc argument) {
	stored := &tree.Stmt{Op: tree.OpArguments, Imm: point}
	t.Add(stored)
	leaves := s.leaves
	next := func(types.Type) value {
		leaf := leaves[0]
		leaves = leaves[1:]
		for _, v := range t.dynamicParts(&leaf) {
			*v = t.f.Temporary(tree.Int)
			stored.Results = append(stored.Results, *v)
		}
		if leaf.pointer == nil {
			leaf.scalar = t.decode(leaf.scalar, leaf.typ)
		}
		return leaf
	}
	var arguments []argument
	for i, typ := range s.types {
		arguments = append(arguments, argument{value: t.assemble(variableKey{node: s.call, n: -2 - i}, typ, next)})
	}
	at := 0
	if s.hasReceiver {
		at = 1
	}
	t.attemptAndReport(func() { t.callDeclared(s.call, s.function, s.bindings, slices.Insert(arguments, at, proc)) })
}

// dynamicParts returns the variables of a leaf that are not known at translation time. If the leaf is a pointer or a slice, it
// first gives it a new [pointer], in which the other variables are constants. Those need no room in a process's frame.
func (t *translator) dynamicParts(leaf *value) (vars []*tree.Var) {
	if leaf.pointer == nil {
		return leaf.vars()
	}
	p, zero := new(*leaf.pointer), t.f.Int(0)
	leaf.pointer = p
	set := func(v *tree.Var, known bool, constant func() tree.Var) {
		if known {
			*v = constant()
		} else {
			vars = append(vars, v)
		}
	}
	isAligned := (isPointer(leaf.typ) || isSlice(leaf.typ)) && wordAligned(elementOf(leaf.typ))
	hasOneTarget := len(p.targets) == 1
	isFixed := hasOneTarget && p.targets[0] == t.self && isAligned && isPointer(leaf.typ) && len(p.members) == 1 && p.members[0].dims == nil
	set(&p.targetID, hasOneTarget, func() tree.Var { return t.f.Int(p.targets[0].id) })
	set(&p.word, isFixed, func() tree.Var { return t.f.Int(p.members[0].offset / 8) })
	set(&p.bytes, isAligned, func() tree.Var { return zero })
	set(&p.len, !isSlice(leaf.typ), func() tree.Var { return zero })
	set(&p.cap, !isSlice(leaf.typ), func() tree.Var { return zero })
	return vars
}

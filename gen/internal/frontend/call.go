package frontend

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// An instance is one translation of a function. It is kept when the translator starts over.
type instance struct {
	callees   map[ast.Expr]*instance
	variables map[key]*object
}

// A key names a variable of an instance: a declared one, or the nth that a node needs.
type key struct {
	declared *types.Var
	node     ast.Node
	n        int
}

// A call is the translation of an instance that is under way.
type call struct {
	*instance
	function *types.Func
	bindings bindings
	decl     *ast.FuncDecl
	pkg      *load.Package
	caller   *call
	site     *tree.Site // in the caller
	title    string

	// In another package than the kernel's, these give the call that has left that one. The
	// site is nil if that is outside the routine, and the number is one of Kernel.Callers.
	userSite     *tree.Site
	callerNumber tree.Var

	places    map[*types.Var]place
	texts     map[*types.Var]string // parameters that are constant strings
	settled   map[ast.Expr][]value  // see settle
	recovered map[*ast.Ident]bool   // the callees that recoverInCallee has translated
	results   []place
	end       *tree.Stmt
	jumps     []jump
}

func (t *translator) info() *types.Info { return t.call.pkg.TypesInfo }

// local returns a variable of the current instance.
func (t *translator) local(k key, typ types.Type) *object {
	if t.call.variables[k] == nil {
		t.call.variables[k] = t.newVariable(typ)
	}
	return t.call.variables[k]
}

// declare starts a variable with a value.
func (t *translator) declare(v *types.Var, initial value) {
	typ := t.concrete(v.Type())
	t.admit(declaration{v}, typ)
	o := t.local(key{declared: v}, typ)
	p := placeOf(o)
	if classOf(typ) == aggregate && t.unchanging(initial.place) && !o.modified {
		p = initial.place
		p.typ, p.borrower = typ, o
	} else {
		t.write(p, initial)
	}
	t.call.places[v] = p
}

// callSite returns where the marked function's package calls the code that is
// being translated, if that is in another.
func (t *translator) callSite() *tree.Site {
	home := t.kernel.Home()
	c := t.call
	for c != nil && c.pkg == t.Program.Prelude {
		c = c.caller
	}
	for ; c != nil && c.caller != nil && c.pkg.Types != home; c = c.caller {
		if c.caller.pkg.Types == home {
			return c.site
		}
	}
	return nil
}

// isIn reports whether a function is this one, or one of its callers.
func (c *call) isIn(function *types.Func) bool {
	return c != nil && (c.function == function || c.caller.isIn(function))
}

// begin starts the translation of a function.
func (t *translator) begin(in *instance, function *types.Func, b bindings, at ast.Node) {
	if function.Signature().Variadic() {
		t.refuse(at, "the variadic function "+function.Name(), "give it a fixed number of parameters, or a slice")
	}
	t.enter(in, function, b, at)
}

// enter is begin for a function that may be variadic.
func (t *translator) enter(in *instance, function *types.Func, b bindings, at ast.Node) {
	t.check(at, t.Sources.Add(function))
	pkg := t.Program.PackageOf(function)
	decl, _ := pkg.Declaration(function).(*ast.FuncDecl)
	switch signature := function.Signature(); {
	case signature.TypeParams().Len()+signature.RecvTypeParams().Len() != len(b):
		t.refuse(at, "the generic function "+function.Name()+" without its type arguments", "mark a function that calls it")
	case decl == nil || decl.Body == nil:
		t.refuse(at, function.Name()+", which has no body in Go", "write it in Go")
	}
	if in.variables == nil {
		in.callees, in.variables = map[ast.Expr]*instance{}, map[key]*object{}
		t.Sources.TryNamed(pkg, decl)
		t.kernel.Functions = append(t.kernel.Functions, function)
	}
	c := &call{
		instance: in, function: function, bindings: b, decl: decl, pkg: pkg, caller: t.call, site: t.site,
		title: function.Name(), callerNumber: t.callerNumber(pkg.Types),
		places: map[*types.Var]place{}, texts: map[*types.Var]string{}, settled: map[ast.Expr][]value{}, recovered: map[*ast.Ident]bool{},
	}
	if function.Signature().Recv() != nil {
		c.title = ReceiverType(function).Obj().Name() + "." + c.title
	}
	if c.userSite = t.site.Caller; !t.site.Library && t.call != nil {
		c.userSite = t.site
	}
	t.call = c
}

// callerNumber returns that of a function in a package, if it is called from here.
func (t *translator) callerNumber(callee *types.Package) tree.Var {
	switch home := t.kernel.Home(); {
	case t.call == nil || callee == home:
		return t.f.Int(0)
	case t.call.pkg.Types != home || callee == t.Program.Prelude.Types:
		return t.call.callerNumber
	}
	k := t.kernel
	i := slices.IndexFunc(k.Callers, func(site *tree.Site) bool { return site.Position == t.site.Position })
	if i < 0 {
		i, k.Callers = len(k.Callers), append(k.Callers, t.site)
	}
	return t.f.Int(int64(i + 1))
}

// parameters returns a function's parameters, after its receiver if it has one.
func parameters(function *types.Func) []*types.Var {
	list := slices.Collect(function.Signature().Params().Variables())
	if receiver := function.Signature().Recv(); receiver != nil {
		return slices.Insert(list, 0, receiver)
	}
	return list
}

// body translates the current function, whose parameters have been declared,
// and returns its results.
func (t *translator) body() (results []value) {
	c := t.call
	for v := range c.function.Signature().Results().Variables() {
		t.declare(v, t.zero(t.concrete(v.Type())))
		c.results = append(c.results, c.places[v])
	}
	t.bodyBlock(c.decl.Body)
	for _, p := range c.results {
		results = append(results, t.read(p))
	}
	return results
}

func (t *translator) bodyBlock(body *ast.BlockStmt) {
	t.block(func(end *tree.Stmt) {
		t.call.end = end
		t.statementList(body.List)
	})
}

// An argument is a value, or the text of a constant string.
type argument struct {
	value
	text *string
}

func (t *translator) inline(e *ast.CallExpr, function *types.Func, b bindings, arguments []argument) []value {
	if t.statements > maxStatements {
		// Every later call would say the same, so the place is the marked function's.
		t.problems.Add(t.Program.Fset.Position(t.kernel.Pos()),
			t.kernel.Name()+" is too large once its calls are inlined; call from fewer places the functions that take pointers to local variables or return pointers")
		panic(refusal{})
	}
	caller := t.call
	if caller.callees[e] == nil {
		caller.callees[e] = new(instance)
	}
	t.begin(caller.callees[e], function, b, e)
	for i, v := range parameters(function) {
		if a := arguments[i]; a.text != nil {
			t.call.texts[v] = *a.text
		} else {
			t.declare(v, a.value)
		}
	}
	results := t.body()
	t.call = caller
	return results
}

// callExpr evaluates a call that is not a conversion.
func (t *translator) callExpr(e *ast.CallExpr) []value {
	defer t.at(e)()
	var (
		name     *ast.Ident
		receiver *ast.SelectorExpr
	)
	switch fun := t.withoutTypeArguments(e.Fun).(type) {
	case *ast.Ident:
		name = fun
	case *ast.SelectorExpr:
		if name = fun.Sel; t.info().Selections[fun] != nil {
			receiver = fun
		}
	}
	switch callee := t.info().Uses[name].(type) {
	case *types.Builtin:
		return t.builtin(e, callee.Name())
	case *types.Func:
		if receiver != nil && t.info().Selections[receiver].Kind() == types.MethodExpr {
			t.refuse(e, "a method expression", "call the method on its receiver")
		}
		if receiver != nil {
			callee, _ = t.method(receiver)
		}
		return t.callFunction(e, name, callee, receiver)
	}
	t.admit(e.Fun, t.typeOf(e.Fun).Underlying())
	return nil
}

func (t *translator) callFunction(e *ast.CallExpr, name *ast.Ident, function *types.Func, receiver *ast.SelectorExpr) []value {
	if r := function.Signature().Recv(); r != nil && types.IsInterface(r.Type()) {
		t.admit(receiver, r.Type())
	}
	if function.Pkg().Path() == load.IntrinsicPackage {
		return t.ownIntrinsic(e, function)
	}
	if t.Program.PackageOf(function).Standard() && t.Program.PackageOf(function) != t.Program.Prelude {
		if intrinsic := intrinsics[function.FullName()]; intrinsic != nil {
			var operands []tree.Var
			for _, a := range t.arguments(e, nil) {
				operands = append(operands, a.scalar)
			}
			return []value{{typ: function.Signature().Results().At(0).Type(), scalar: intrinsic(t, operands)}}
		}
		function = t.standIn(e, function)
	}
	function, b := t.instantiate(name, function)
	arguments := t.arguments(e, receiver)
	if t.call.isIn(function) {
		t.refuse(e, "recursion ("+function.Name()+" calls itself)", "use a loop, with a stack in an array if it needs one")
	}
	if results, ok := t.callRoutine(e, function, b, arguments); ok {
		return results
	}
	return t.inline(e, function, b, arguments)
}

// arguments evaluates a call's receiver, if it has one, and its arguments.
func (t *translator) arguments(e *ast.CallExpr, receiver *ast.SelectorExpr) (list []argument) {
	if receiver != nil {
		t.settle(receiver.X)
	}
	t.settle(e.Args...)
	if receiver != nil {
		list = append(list, argument{value: t.receiver(receiver)})
	}
	for _, arg := range e.Args {
		if text, ok := t.text(arg); ok {
			list = append(list, argument{text: &text})
			continue
		}
		for _, v := range t.values(arg) {
			list = append(list, argument{value: v})
		}
	}
	return list
}

// receiver returns the receiver of a method, as a pointer or a value as it wants.
func (t *translator) receiver(e *ast.SelectorExpr) value {
	method, fields := t.method(e)
	p, wanted := t.selectFields(e, fields), method.Signature().Recv().Type()
	if len(fields) > 0 {
		t.Sources.Assume(e.Sel.Name)
	}
	switch wantsPointer, isPointer := isPointer(wanted), isPointer(p.typ); {
	case wantsPointer && !isPointer:
		return value{typ: wanted, pointer: t.addressOf(p)}
	case !wantsPointer && isPointer:
		return t.read(t.dereference(e, t.read(p)))
	}
	return t.read(p)
}

func isPointer(typ types.Type) bool {
	_, ok := typ.Underlying().(*types.Pointer)
	return ok
}

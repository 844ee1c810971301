package compile

import (
	"errors"
	"fmt"
	"go/doc/comment"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/neon"
	"github.com/lockstep/lockstep/gen/internal/portable"
	"github.com/lockstep/lockstep/gen/internal/x86"
	"github.com/lockstep/lockstep/internal/exit"
)

// A Kernel is the source of one kernel.
type Kernel struct {
	Name string // in upper case; names both its frame and its function
	Doc  string // completes a sentence that starts with the name
	Body func(*ir.Builder)
}

// A Dialect says how generated code names things in the package where it lies.
type Dialect struct {
	Generator string // for each file's first line
	Prefix    string // before every name that the code declares or imports
	Frame     string // before a kernel's name, to make its frame's type
	Exit      string // before the names of package exit
}

// symbol returns the name of one of a kernel's forms.
func (d Dialect) symbol(k Kernel, form string) string {
	if d.Prefix != "" {
		return d.Prefix + k.Name + "_" + form
	}
	return strings.ToLower(k.Name[:1]) + k.Name[1:] + form
}

// A Unit is compiled kernels that share their files.
type Unit struct {
	Dialect
	kernels []compiled
	amd64   *x86.File
	arm64   neon.File
	plain   portable.File
}

type compiled struct {
	Kernel
	frame   *ir.Frame
	counted []exit.Block // if there are any, it has a form that counts them
}

// Compile takes kernels through every back end. The same kernels always give
// the same bytes.
func Compile(d Dialect, kernels []Kernel) (*Unit, error) {
	u := &Unit{Dialect: d, amd64: x86.NewFile(), plain: portable.File{Prefix: d.Prefix, Exit: d.Exit}}
	for _, k := range kernels {
		if err := u.add(k); err != nil {
			return nil, fmt.Errorf("%s: %w", k.Name, err)
		}
	}
	return u, nil
}

func (u *Unit) add(k Kernel) error {
	c := compiled{Kernel: k}
	for _, back := range []struct {
		form   string
		target ir.Target
		add    func(symbol, frameType string, f *ir.Func) error
	}{
		{"AVX512", x86.AVX512, u.amd64.Add},
		{"AVX2", x86.AVX2, u.amd64.Add},
		{"NEON", neon.Target, u.arm64.Add},
		{"Go", portable.Target, u.plain.Add},
		{"Counting", portable.Counting, u.plain.Add},
	} {
		f := ir.Build(k.Name, back.target, k.Body)
		if c.counted = f.Counted; back.target.Counting && len(f.Counted) == 0 {
			continue
		}
		if err := back.add(u.symbol(k, back.form), u.Frame+k.Name, f); err != nil {
			return err
		}
		// One frame serves all forms, so they may differ only in how much State they need.
		if c.frame != nil && !slices.EqualFunc(f.Frame.Fields, c.frame.Fields, func(a, b *ir.Field) bool { return *a == *b }) {
			return errors.New("the frame's fields depend on the target")
		}
		if c.frame == nil || f.Frame.State.Len > c.frame.State.Len {
			c.frame = f.Frame
		}
	}
	u.kernels = append(u.kernels, c)
	return nil
}

// Assembly returns the text of the assembly files, by architecture.
func (u *Unit) Assembly() (map[string][]byte, error) {
	amd64, err := u.amd64.Bytes(u.Generator)
	return map[string][]byte{"amd64": amd64, "arm64": u.arm64.Bytes(u.Generator)}, err
}

// Portable returns the declarations of the pure-Go forms.
func (u *Unit) Portable() string { return u.plain.Declarations() }

// Helpers returns the declarations that the pure-Go forms need once in a package.
func (d Dialect) Helpers() string { return portable.Helpers(d.Prefix) }

// Frames returns the declarations of the frames' types.
func (u *Unit) Frames() string {
	var text strings.Builder
	for _, k := range u.kernels {
		name := u.Frame[strings.LastIndex(u.Frame, ".")+1:] + k.Name
		fmt.Fprintf(&text, "%stype %s struct {\n", DocComment(name+" is the frame of the kernel that "+k.Doc), name)
		for _, field := range append(k.frame.Fields, k.frame.State) {
			fmt.Fprintf(&text, "%s %s // %s\n", field.Name, strings.Replace(field.GoType(), "exit.", u.Exit, 1), field.Doc)
		}
		text.WriteString("}\n")
		if len(k.counted) > 0 {
			fmt.Fprintf(&text, "\n// %sBlocks lists the blocks in Counts.\nvar %[1]sBlocks = []%sBlock{\n", name, u.Exit)
			for _, block := range k.counted {
				fmt.Fprintf(&text, "{Name: %q, Loop: %t},\n", block.Name, block.Loop)
			}
			text.WriteString("}\n")
		}
	}
	return text.String()
}

// DocComment returns text as a comment of the usual width, after an empty line.
func DocComment(text string) string {
	printer := comment.Printer{TextPrefix: "// ", TextWidth: 77}
	return "\n" + string(printer.Text(new(comment.Parser).Parse(text)))
}

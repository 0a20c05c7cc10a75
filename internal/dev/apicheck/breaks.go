package main

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

// parseExemptions reads lines such as "automation.Engine.React: takes a ledger.Change".
func parseExemptions(list string) (map[string]bool, error) {
	exempt := map[string]bool{}
	for line := range strings.Lines(list) {
		line = strings.TrimSpace(line)
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		name, reason, _ := strings.Cut(line, ":")
		if reason == "" {
			return nil, fmt.Errorf("exempt.txt gives no reason for %s", name)
		}
		exempt[name] = true
	}
	return exempt, nil
}

// receiverSyntax removes what apidiff writes around the type in a method's name.
var receiverSyntax = strings.NewReplacer("(*", "", ")", "")

// breaks lists the changes that could stop a program from compiling.
func breaks(released, current []*types.Package, exempt map[string]bool) (found []string) {
	for _, old := range released {
		i := slices.IndexFunc(current, func(pkg *types.Package) bool { return pkg.Path() == old.Path() })
		if i < 0 {
			found = append(found, old.Name()+": removed")
			continue
		}
		for _, change := range apidiff.Changes(old, current[i]).Changes {
			if change.Compatible {
				continue
			}
			name, what, _ := strings.Cut(change.Message, ":")
			name = receiverSyntax.Replace(name)
			fullName := old.Name() + "." + name
			switch {
			case !exempt[fullName]:
				found = append(found, fullName+":"+what)
			case !needsInternalType(old, name):
				found = append(found, fullName+":"+what+" (it needs no internal type, so it cannot be exempt)")
			}
		}
	}
	slices.Sort(found)
	return found
}

// needsInternalType reports whether a name, or the struct that it belongs to, uses a type that no outside program can
// name.
func needsInternalType(pkg *types.Package, name string) bool {
	ownerName, memberName, isMember := strings.Cut(name, ".")
	owner := pkg.Scope().Lookup(ownerName)
	if owner == nil {
		return false
	}
	if isMember {
		member, _, _ := types.LookupFieldOrMethod(owner.Type(), true, pkg, memberName)
		if member != nil && usesInternalType(member.Type()) {
			return true
		}
	}
	return usesInternalType(owner.Type().Underlying())
}

func usesInternalType(t types.Type) bool {
	switch t := t.(type) {
	case *types.Signature:
		return usesInternalType(t.Params()) || usesInternalType(t.Results())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(field *types.Var) bool {
			return field.Exported() && usesInternalType(field.Type())
		})
	}
	return strings.Contains(t.String(), "/internal/")
}

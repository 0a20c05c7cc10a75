package models

import (
	"bytes"
	"encoding/json"
	"maps"
	"net/netip"
	"slices"
	"strings"
)

// Patched returns the settings with the patch's values in place, tidied and validated. The patch has the shape of the
// settings' JSON. A missing or null value stays as it is, and a list is replaced whole.
func (s Settings) Patched(patch map[string]any) (Settings, error) {
	changes, err := toTree(patch)
	if err != nil {
		return s, Invalid("input", "cannot be read: %v", err)
	}
	tree := s.tree()
	overlay(tree, changes)
	text, _ := json.Marshal(tree) // it has just come from JSON
	var patched Settings
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&patched); err != nil {
		return s, Invalid("input", "cannot be read: %v", err)
	}
	patched.tidy()
	return patched, patched.validate()
}

// ChangesTo lists the settings that differ in next, by their dotted names.
func (s Settings) ChangesTo(next Settings) []FieldChange {
	before, after := map[string]string{}, map[string]string{}
	flatten("", s.tree(), before)
	flatten("", next.tree(), after)
	var changes []FieldChange
	for _, field := range slices.Sorted(maps.Keys(after)) {
		if before[field] != after[field] {
			changes = append(changes, FieldChange{field, before[field], after[field]})
		}
	}
	return changes
}

// tidy accepts the spellings that people copy from WooCommerce's screens and tables.
func (s *Settings) tidy() {
	for i, status := range s.CountedStatuses {
		s.CountedStatuses[i] = tidyStatus(status)
	}
	u := s.Understanding
	for i, entry := range u.Statuses {
		u.Statuses[i].Status = tidyStatus(entry.Status)
	}
	for i, network := range u.SharedNetworks {
		u.SharedNetworks[i] = tidyRange(strings.TrimSpace(network))
	}
	for _, list := range [][]string{
		u.StoreCredit, u.PlaceholderCustomers, u.PersonalCustomers, u.SharedValues, u.PersonalValues,
		s.Bracketing.ExcludedCategories,
	} {
		for i, entry := range list {
			list[i] = strings.ToLower(strings.TrimSpace(entry))
		}
	}
	for i, rate := range s.ExchangeRates {
		s.ExchangeRates[i].Currency = strings.ToUpper(strings.TrimSpace(rate.Currency))
	}
	for i, reason := range s.Returns.IgnoredReasons {
		s.Returns.IgnoredReasons[i] = strings.TrimSpace(reason)
	}
	for i, weight := range s.Categories.Weights {
		s.Categories.Weights[i].Slug = strings.ToLower(strings.TrimSpace(weight.Slug))
	}
}

func (s Settings) tree() map[string]any {
	tree, _ := toTree(s) // valid settings hold nothing that JSON cannot
	return tree
}

func toTree(value any) (tree map[string]any, err error) {
	text, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(text, &tree)
	}
	return tree, err
}

func overlay(tree, patch map[string]any) {
	for key, value := range patch {
		branch, isBranch := tree[key].(map[string]any)
		branchPatch, patchesBranch := value.(map[string]any)
		switch {
		case isBranch && patchesBranch:
			overlay(branch, branchPatch)
		case value != nil:
			tree[key] = value
		}
	}
}

func flatten(prefix string, tree map[string]any, into map[string]string) {
	for key, value := range tree {
		if branch, ok := value.(map[string]any); ok {
			flatten(prefix+key+".", branch, into)
			continue
		}
		text, _ := json.Marshal(value)
		into[prefix+key] = string(text)
	}
}

func tidyStatus(status string) string {
	return strings.TrimPrefix(strings.ToLower(strings.TrimSpace(status)), "wc-")
}

// tidyRange turns a single address into a range. It returns invalid text unchanged, for validation to report.
func tidyRange(text string) string {
	if address, err := netip.ParseAddr(text); err == nil {
		address = address.Unmap().WithZone("")
		return netip.PrefixFrom(address, address.BitLen()).String()
	}
	if prefix, err := netip.ParsePrefix(text); err == nil {
		return prefix.Masked().String()
	}
	return text
}

// Package models holds Goodfaith's domain types and settings.
//
// Types with cbor tags are stored under those numbers. Add new numbers; never reuse or change one.
package models

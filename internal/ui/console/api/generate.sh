#!/bin/sh
# genqlient reads several schema files in a random order, which would shuffle the fields of every extended type.
set -eu
export LC_ALL=C
trap 'rm -f whole-schema.graphql' EXIT
cat ../../../../graph/schema/*.graphql > whole-schema.graphql
go tool genqlient

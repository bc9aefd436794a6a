%define V50
%include "units.inc"

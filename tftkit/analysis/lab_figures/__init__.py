"""The figures that a lab reports beside a model, such as the mobility and the subthreshold swing."""

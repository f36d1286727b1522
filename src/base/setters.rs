//! Builder methods for structs of options.

/// Each line gives a method, the field that it sets, and the type that it takes.
macro_rules! setters {
    ($options:ident { $($(#[$attribute:meta])* $method:ident: $field:ident = $given:ty,)+ }) => {
        impl $options {
            $(
                #[doc = concat!("Sets [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
                #[must_use]
                $(#[$attribute])*
                pub fn $method(mut self, $field: $given) -> Self {
                    self.$field = $field.into();
                    self
                }
            )+
        }
    };
}
pub(crate) use setters;

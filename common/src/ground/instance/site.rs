use crate::ground::geometry::Position;

/// A place where one sensor may stand. Diameters are in the unit of the stock.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    pub position: Position,
    /// With an empty name it goes by its row number.
    pub name: String,
    /// Land, mast and power, paid if a new sensor stands here.
    pub cost: f64,
    /// What terrain or a permit allows here. Infinite when there is no limit.
    pub max_diameter: f64,
    /// That of a sensor which already stands here. It covers for free, and fills the site.
    pub installed_diameter: Option<f64>,
    /// The metres of a tower or roof that is here. Over terrain it replaces the mast of any sensor.
    pub height: Option<f64>,
    /// The number that files give it, where that is not its place among the sites: rows before it were passed over.
    pub row: Option<usize>,
    /// Every plan has a sensor here. An installed one will do.
    pub required: Option<Required>,
    /// No new sensor may stand here.
    pub is_excluded: bool,
}

/// What a site must get.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Required {
    AnyModel,
    /// By its name in the stock.
    Model(String),
}

impl Site {
    /// A free site without a limit.
    pub const fn new(position: Position) -> Self {
        Self {
            position,
            name: String::new(),
            cost: 0.0,
            max_diameter: f64::INFINITY,
            installed_diameter: None,
            height: None,
            row: None,
            required: None,
            is_excluded: false,
        }
    }

    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    #[must_use]
    pub fn with_cost(self, cost: f64) -> Self {
        Self { cost, ..self }
    }

    #[must_use]
    pub fn with_max_diameter(self, max_diameter: f64) -> Self {
        Self { max_diameter, ..self }
    }

    #[must_use]
    pub fn with_installed_diameter(self, diameter: f64) -> Self {
        Self { installed_diameter: Some(diameter), ..self }
    }

    #[must_use]
    pub fn with_height(self, metres: f64) -> Self {
        Self { height: Some(metres), ..self }
    }

    #[must_use]
    pub fn with_required(self, required: Required) -> Self {
        Self { required: Some(required), ..self }
    }

    #[must_use]
    pub fn excluded(self) -> Self {
        Self { is_excluded: true, ..self }
    }

    /// The new sensor that it must get.
    #[doc(hidden)]
    pub fn requirement(&self) -> Option<&Required> {
        self.required.as_ref().filter(|_| self.installed_diameter.is_none())
    }

    /// The column at fault, and its value.
    #[doc(hidden)]
    pub fn fault(&self) -> Option<(&'static str, f64)> {
        let is_amount = |value: f64| (0.0..=crate::limits::LARGEST_VALUE).contains(&value);
        let (Position { longitude, latitude }, installed) =
            (self.position, self.installed_diameter.unwrap_or(0.0));
        let height = self.height.unwrap_or(0.0);
        let columns = [
            ("latitude", latitude, latitude.abs() <= 90.0),
            ("longitude", longitude, longitude.abs() <= 360.0),
            ("site_cost", self.cost, is_amount(self.cost)),
            ("max_diameter", self.max_diameter, self.max_diameter >= 0.0),
            ("installed_diameter", installed, is_amount(installed)),
            ("height", height, (0.0..=crate::limits::HIGHEST_MAST).contains(&height)),
        ];
        columns.into_iter().find(|&(.., is_valid)| !is_valid).map(|(column, value, _)| (column, value))
    }
}
